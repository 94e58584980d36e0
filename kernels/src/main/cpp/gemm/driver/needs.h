// Which operands of some work go through a dense buffer in the cache, on their way to a kernel.
#pragma once

#include "gemm/driver/input.h"
#include "gemm/tuning.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

// Whether a matrix's gaps are so wide that fetching its whole span would waste bandwidth.
template <class N, class S>
bool is_sparse(const Matrices<S>& x, Index rows, Index columns) {
  const Index unused = x.span(rows, columns) - tuning::kSparsestSpan * rows * columns * N::kParts;
  return (unused + N::kParts) * Index{sizeof(S)} > kCacheLine;
}

// Whether an operand's list is that of a box, whose copy prefetches the next one.
template <class S>
bool is_boxed(const Matrices<S>& x) {
  return x.list != nullptr && x.ahead != 0;
}

template <class N, class In, class Out>
bool has_tiny_shape(const Work<In, Out>& w) {
  return kHasTinyKernels<N> && max(w.m, w.k) <= kTinySize;
}

struct Needs {
  Need a, b;
  bool scatters;
  bool is_tiny;  // For the kernels of fixed size.
};

template <class N, class In, class Out>
Needs needs_of(const Work<In, Out>& w, bool by_dots) {
  constexpr bool kNarrows = !std::is_same_v<Out, typename N::Real>;
  const bool b_by_rows = lies_by_rows(w.b, w.k, w.n) && !is_interleaved<N>(w.b, w.k, w.n);
  if (has_tiny_shape<N>(w) && !by_dots && (w.n <= kTinySize || !b_by_rows)) {
    const bool is_plain = !kNarrows && w.factors.scaling == Scaling::kAssign;
    return {w.n <= kTinySize ? Need::kDense : Need::kNothing, Need::kDense,
            !is_plain || !is_dense<N>(w.c, w.m, w.n, w.count), true};
  }

  // The tile kernel prefetches only matrices with few gaps, where the panel kernel follows any.
  const Index vectors = divide_up(w.m, N::kPerVector);
  const bool is_panel = vectors <= kPanelVectors && w.k <= panel_depth<N>(vectors);
  const bool closes_gaps =
      !is_panel && !by_dots && w.count > 1 && w.entries() * N::kBytes <= tuning::kMostClosedBytes;
  const auto is_awkward = [&](const auto& x, Index rows, Index columns) {
    return is_boxed(x) || (is_interleaved<N>(x, rows, columns) && w.count > 1) ||
           (closes_gaps && !x.is_shared() && is_sparse<N>(x, rows, columns));
  };
  const bool copies_a = is_awkward(w.a, w.m, w.k), copies_b = is_awkward(w.b, w.k, w.n);
  const bool scatters = kNarrows || w.c.row != N::kParts || is_awkward(w.c, w.m, w.n);
  if (by_dots) {
    return {copies_a || w.a.column != N::kParts ? Need::kCopyByRows : Need::kNothing,
            copies_b || w.b.row != N::kParts ? Need::kCopyByColumns : Need::kNothing, scatters,
            false};
  }

  const bool a_has_gaps = w.a.column > w.m * N::kParts;
  const bool a_crowds = w.a.column * Index{sizeof(In)} >= tuning::kCrowdingBytes;
  const Index a_reuse = a_crowds ? tuning::kCrowdedGatherReuse : tuning::kGatherReuse;
  const bool gathers_a =
      w.a.row != N::kParts ? w.a.column != N::kParts : a_has_gaps && w.n >= a_reuse;
  const bool gathers_b =
      (is_scattered<N>(w.b) && w.m > N::kPerVector && w.n > tuning::kDotColumns) ||
      (w.m >= tuning::kGatherReuse && w.b.row != N::kParts && w.b.row > w.n * N::kParts);
  return {copies_a || gathers_a ? Need::kCopy : Need::kNothing,
          copies_b || gathers_b ? Need::kCopy : Need::kNothing, scatters, false};
}

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
