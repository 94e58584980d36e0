// Which operands of some work go through a dense buffer in the cache, on their way to a kernel.
#pragma once

#include "gemm/driver/input.h"
#include "gemm/tuning.h"
#include "simd/processor.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

// Whether a matrix's gaps are so wide that fetching its whole span would waste bandwidth.
template <class N, class S>
bool is_sparse(const Matrices<S>& x, Index rows, Index columns) {
  const Index unused = x.span(rows, columns) - tuning::kSparsestSpan * rows * columns * N::kParts;
  return (unused + N::kParts) * Index{sizeof(S)} > kCacheLine;
}

// Whether those gaps hold the next matrices.
template <class N, class S>
bool lies_among(const Matrices<S>& x, Index rows, Index columns) {
  return is_sparse<N>(x, rows, columns) && x.next > 0 && x.next < x.span(rows, columns);
}

// Whether a box has all of those, so that its distance reaches to the next box.
template <class N, class S>
bool fills_box(const Matrices<S>& x, Index rows, Index columns) {
  return lies_among<N>(x, rows, columns) && x.ahead >= x.span(rows, columns) * Index{sizeof(S)};
}

// Which kernel of fixed size takes some work, if any.
enum class Tiny { kNo, kDense, kStrided };

struct Needs {
  Need a, b;
  bool scatters;
  Tiny tiny = Tiny::kNo;
};

// The dense kernels are the faster, where their operands are at most a transposition away or are
// copied in any case.
template <class N, class In, class Out>
Needs needs_of_tiny(const Work<In, Out>& w, bool copies_a, bool copies_b, bool scatters) {
  // From size 3, doubles take longer to transpose than to read as they lie.
  const bool transposes = N::kBytes == 4 || max(w.m, max(w.n, w.k)) <= 2;
  const auto is_near = [&](const Matrices<In>& x, Index rows, Index columns, bool copies) {
    return copies || kIsNarrow<In> || is_dense<N>(x, rows, columns, w.count) ||
           (columns <= kTinySize &&
            (x.is_shared() || (transposes && is_dense<N>(x.transposed(), columns, rows, w.count))));
  };
  const bool is_wide = w.n > kTinySize, is_dense_c = is_dense<N>(w.c, w.m, w.n, w.count);
  const bool turns_wide_b =
      is_wide && lies_by_rows(w.b, w.k, w.n) && !is_interleaved<N>(w.b, w.k, w.n);
  // A column that fills a vector leaves them nothing to gain, unless B has only a few entries.
  const bool fills_vector = w.m == kTinySize && N::kPerVector == kTinySize && w.a.row == 1 &&
                            (is_wide || w.n * w.k > tuning::kFewTinyEntries);
  if ((is_wide || is_near(w.a, w.m, w.k, copies_a)) && is_near(w.b, w.k, w.n, copies_b) &&
      !turns_wide_b && (scatters || is_dense_c) && !fills_vector) {
    const Need dense = tiny_kernel_turns(w) ? Need::kDenseAsItLies : Need::kDense;
    const bool is_scaled =
        w.factors.scaling == Scaling::kAssign || tiny_kernel_scales<typename N::Real>(w.m, w.n);
    return {!is_wide   ? dense
            : copies_a ? Need::kCopy
                       : Need::kNothing,
            dense, scatters || !is_scaled, Tiny::kDense};
  }
  return {copies_a ? Need::kCopy : Need::kNothing, copies_b ? Need::kCopy : Need::kNothing,
          scatters, Tiny::kStrided};
}

template <class N, class In, class Out>
Needs needs_of(const Work<In, Out>& w, bool by_dots) {
  const bool copies_a = w.count > 1 && is_interleaved<N>(w.a, w.m, w.k);
  const bool copies_b = w.count > 1 && is_interleaved<N>(w.b, w.k, w.n);
  const bool scatters =
      kIsNarrow<Out> || w.c.row != N::kParts || (w.count > 1 && is_interleaved<N>(w.c, w.m, w.n));
  if (kHasTinyKernels<N> && max(w.m, w.k) <= kTinySize && !by_dots)
    return needs_of_tiny<N>(w, copies_a, copies_b, scatters);
  if (by_dots) {
    return {copies_a || w.a.column != N::kParts ? Need::kCopyByRows : Need::kNothing,
            copies_b || w.b.row != N::kParts ? Need::kCopyByColumns : Need::kNothing, scatters};
  }

  const bool a_has_gaps = w.a.column > w.m * N::kParts;
  const bool a_crowds = w.k >= tuning::kCrowdingDepth &&
                        w.k * w.a.column * Index{sizeof(In)} > kProcessor.level1_bytes;
  const Index a_reuse = a_crowds ? tuning::kCrowdedGatherReuse : tuning::kGatherReuse;
  const bool gathers_a =
      w.a.row != N::kParts ? w.a.column != N::kParts : a_has_gaps && w.n >= a_reuse;
  const bool gathers_b =
      (is_scattered<N>(w.b) && w.m > N::kPerVector && w.n > tuning::kDotColumns) ||
      (w.m * (w.b.is_shared() ? w.count : 1) >= tuning::kGatherReuse && w.b.row != N::kParts &&
       w.b.row > w.n * N::kParts);
  return {copies_a || gathers_a ? Need::kCopy : Need::kNothing,
          copies_b || gathers_b ? Need::kCopy : Need::kNothing, scatters};
}

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
