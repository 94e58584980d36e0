// Reads a list of addresses for AddressList.java. For the smallest matrices the lists are larger
// than the operands, so this too needs vectors and threads.
#pragma once

#include <mutex>

#include "tasks.h"

namespace batchgemm {
namespace {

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

AddressScan scan_addresses(const Index* list, Index count, Index threads) {
  using Address = std::uint64_t;  // Wild ones may wrap.
  const auto* const addresses = reinterpret_cast<const Address*>(list);
  const Address first = addresses[0], step = count > 1 ? addresses[1] - first : 0;
  Findings<Address> all{first, first, first, 0};
  std::mutex lock;
  if (scratch() == nullptr) threads = 1;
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
  return {all.lowest, all.highest, all.bits, all.strays};
}

}  // namespace
}  // namespace batchgemm
