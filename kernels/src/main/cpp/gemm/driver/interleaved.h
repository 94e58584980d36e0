// Batches in which each entry lies next to the same entry of the next matrix, as in an array of
// order f.
#pragma once

#include "batch/tasks.h"
#include "gemm/driver/kernel_choice.h"
#include "gemm/kernel/across.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

template <class N, class S>
bool should_run_across(const Work<S>& w) {
  const bool is_interleaved =
      w.a.next == N::kParts && w.b.next == N::kParts && w.c.next == N::kParts;
  const Index size = max(w.m, max(w.n, w.k));
  // One such matrix alone could get the dot kernel, and with it other bits.
  const bool may_be_dots = has_dot_shape<N>(w) && (w.a.column == N::kParts || w.b.row == N::kParts);
  return !kIsNarrow<S> && is_interleaved && !may_be_dots && size > 1 &&
         size <= tuning::kPieceSize && w.count >= tuning::kAcrossBatch;
}

// At most a vector's worth of matrices, and at most kAcrossRows rows.
template <class N, class R>
BATCHGEMM_INLINE void run_across_block(Work<R> block, bool packs, char* scratch) {
  static_assert(tuning::kAcrossRows * tuning::kPieceSize * kVectorBytes <= kScratchBufferBytes);
  R* const copy_of_a = buffer<R>(scratch, Buffer::kGatheredA);
  R* const copy_of_b = buffer<R>(scratch, Buffer::kGatheredB);
  if (packs) block.a = pack_across<N>(block.a, block.m, block.k, block.count, copy_of_a);
  Work<R> strip = block;
  for (Index j = 0; j < block.n; j += kAcrossSide<N>) {
    strip.n = min(kAcrossSide<N>, block.n - j);
    strip.b = block.b.corner(0, j), strip.c = block.c.corner(0, j);
    if (packs) {
      const Matrices<R> by_columns = strip.b.transposed();
      strip.b = pack_across<N>(by_columns, strip.n, strip.k, strip.count, copy_of_b).transposed();
    }
    strip.count == N::kPerVector ? across_kernel<N, true>(strip) : across_kernel<N, false>(strip);
  }
}

// A batch of few vectors is shared out by rows, so that no two threads write the same cache lines.
template <class N, class R>
void run_across(Work<R> work, Index threads) {
  work.a.ahead = work.b.ahead = work.c.ahead = tuning::kAcrossPrefetchBytes;
  const Index vectors = divide_up(work.count, N::kPerVector);
  const Split down(
      work.m, min(tuning::kAcrossRows, max(kAcrossSide<N>, divide_up(work.m * vectors, threads))));
  const bool packs = min(work.m, work.n) >= tuning::kAcrossPackedSize;
  split(threads, vectors * down.parts, [&](Index begin, Index end, char* scratch) {
    Index p = begin / down.parts * N::kPerVector, part = begin % down.parts;
    Work<R> block = work;
    for (Index task = begin; task < end; task++) {
      const Index i = down.start(part);
      block.m = down.start(part + 1) - i, block.count = min(N::kPerVector, work.count - p);
      block.a = work.a.from(p).corner(i, 0), block.b = work.b.from(p);
      block.c = work.c.from(p).corner(i, 0);
      run_across_block<N>(block, packs, scratch);
      if (++part == down.parts) part = 0, p += N::kPerVector;
    }
  });
}

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
