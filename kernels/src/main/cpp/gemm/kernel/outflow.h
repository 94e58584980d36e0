// Streaming stores straight from the registers, for kernels that finish a dense C in the order of
// memory. These stores must be aligned, so each result is turned into place and joined to the last.
#pragma once

#include <limits>

#include "gemm/kernel/work.h"
#include "simd/processor.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

// Some adjacent lanes of a result.
template <class R>
struct Run {
  // For each count of lanes that are already filled: the permutation that puts the run after them,
  // and what then overflows at the start. It is negative in the filled lanes.
  Vector<Lane<R>> turns[kLanes<R>];
  Index length;

  BATCHGEMM_APART void prepare(Index first_lane, Index lanes) {
    length = lanes;
    for (Lane<R> filled = 0; filled < kLanes<R>; filled++) {
      const auto place = lane_numbers<Lane<R>>() - filled;
      const auto source = place + static_cast<Lane<R>>(first_lane);
      turns[filled] =
          permutation(source & (kLanes<R> - 1)) | (place & std::numeric_limits<Lane<R>>::min());
    }
  }
};

template <class R>
class Outflow {
 public:
  // The first vector may begin before `start`, so it waits in `spare` until the end.
  BATCHGEMM_INLINE Outflow(R* start, Vector<R>& spare)
      : start_(start),
        spare_(spare),
        opens_pages_(kProcessor.opens_pages),
        filled_(lanes_before(start)),
        to_(reinterpret_cast<R*>(&spare)),
        next_(start - filled_ + kLanes<R>) {}

  // Takes where the kernel goes on in A and B. See Prefetcher::open_input.
  BATCHGEMM_INLINE void end_matrix(const R* a, const R* b) const {
    if (!opens_pages_) return;
    fetch_past(a, kPageLeadBytes), fetch_past(b, kPageLeadBytes);
    const Index page = reinterpret_cast<Index>(next_) + kPageLeadBytes + kPage;
    prefetch(page | (kPage - 1));
  }

  template <bool kIsWhole = false>
  BATCHGEMM_INLINE void append(Vector<R> x, const Run<R>& run) {
    const Vector<Lane<R>> turn = run.turns[filled_];
    const Vector<R> turned = permute(x, turn);
    waiting_ = turn < 0 ? waiting_ : turned;
    if (!kIsWhole) filled_ += run.length;
    if (kIsWhole || filled_ >= kLanes<R>) {
      stream(reinterpret_cast<char*>(to_), (Vector<char>)waiting_);
      waiting_ = turned, to_ = next_, next_ += kLanes<R>;
      if (!kIsWhole) filled_ -= kLanes<R>;
    }
  }

  BATCHGEMM_INLINE void finish() const {
    store(to_, waiting_, first<R>(filled_));
    finish_streams();
    const Index before = lanes_before(start_);
    const R* const waited = reinterpret_cast<const R*>(&spare_);
    const Index end = to_ == waited ? filled_ : kLanes<R>;  // All of C may lie in the first vector.
    std::memcpy(start_, waited + before, (end - before) * sizeof(R));
  }

 private:
  static Index lanes_before(const R* x) {
    return reinterpret_cast<Index>(x) % kVectorBytes / sizeof(R);
  }

  R* start_;
  const Vector<R>& spare_;
  bool opens_pages_;
  Index filled_;
  R *to_, *next_;
  Vector<R> waiting_{};
};

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
