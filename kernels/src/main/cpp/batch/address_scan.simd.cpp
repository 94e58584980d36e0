// Reads a list of addresses for AddressList.java. For the smallest matrices the lists are larger
// than the operands, so this too needs vectors and threads.

#include <mutex>

#include "batch/address_scan.h"
#include "batch/tasks.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

// Adds addresses to what has been found, as single numbers or as vectors of them.
template <class T>
struct Findings {
  T lowest, highest, bits, strays;

  BATCHGEMM_INLINE void add(Findings x) {
    lowest = x.lowest < lowest ? x.lowest : lowest;
    highest = x.highest > highest ? x.highest : highest;
    bits |= x.bits, strays |= x.strays;
  }
};

}  // namespace BATCHGEMM_SET

template <>
void scan_addresses<kSet>(AddressScan& scan) {
  const Index count = scan.count;
  using Address = std::uint64_t;  // Wild ones may wrap.
  const auto* const addresses = reinterpret_cast<const Address*>(scan.list);
  const Address first = addresses[0], step = count > 1 ? addresses[1] - first : 0;
  Findings<Address> all{first, first, first, 0};
  std::mutex lock;
  const Index threads = scratch() == nullptr ? 1 : scan.call.threads;
  split(threads, count, tuning::kTaskBytes / sizeof(Address), [&](Index p, Index end, char*) {
    Findings<Vector<Address>> lanes{splat(first), splat(first), {}, {}};
    Vector<Address> even = first + (p + lane_numbers<Address>()) * step;
    for (; p + kLanes<Address> <= end; p += kLanes<Address>, even += kLanes<Address> * step) {
      const Vector<Address> x = load(addresses + p);
      lanes.add({x, x, x, x ^ even});
    }
    const std::lock_guard<std::mutex> guard(lock);
    for (int i = 0; i < kLanes<Address>; i++) {
      all.add({lanes.lowest[i], lanes.highest[i], lanes.bits[i], lanes.strays[i]});
    }
    for (; p < end; p++) {
      const Address x = addresses[p];
      all.add({x, x, x, x ^ (first + p * step)});
    }
  });
  scan.lowest = all.lowest, scan.highest = all.highest;
  scan.bits = all.bits, scan.strays = all.strays;
}

}  // namespace batchgemm
