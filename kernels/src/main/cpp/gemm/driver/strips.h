// Matrices whose columns interleave, as when the batch is a middle axis of an array: one matrix at
// a time would touch a sliver of many pages. A few columns of every matrix walks memory in order.
#pragma once

#include "batch/tasks.h"
#include "gemm/driver/batch.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

// Every strip reads all of A again. A large one is worth that only to keep threads from writing to
// the same cache lines, and then gets one strip per thread.
template <class S>
bool has_small_a(const Work<S>& w) {
  return w.m * w.k <= tuning::kStripEntries;
}

template <class S>
bool should_run_strips(const Work<S>& w) {
  const bool shares_lines = w.c.next * Index{sizeof(S)} < kCacheLine && w.n <= tuning::kPieceSize;
  return w.count > 1 && w.c.list == nullptr && w.c.next < w.c.column &&
         w.n > tuning::kStripColumns && max(w.m, w.k) <= tuning::kPieceSize &&
         (has_small_a(w) || shares_lines);
}

template <class N, class S>
void run_strips(const Work<S>& work, Index threads) {
  // Nearly equal strips are all too wide for the dot kernel, which would change the bits.
  static_assert(tuning::kStripColumns / 2 > tuning::kDotColumns);
  const Split strips(
      work.n, max(tuning::kStripColumns, has_small_a(work) ? 0 : divide_up(work.n, threads)));
  split(threads, strips.parts, [&](Index begin, Index end, char* scratch) {
    for (Index i = begin; i < end; i++) {
      const Index j = strips.start(i);
      Work<S> strip = work;
      strip.n = strips.start(i + 1) - j;
      strip.b = work.b.corner(0, j), strip.c = work.c.corner(0, j);
      Batch<N, S, S>(strip, scratch).run(strip);
    }
  });
}

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
