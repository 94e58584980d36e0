// What the lane kernel is told by its plan.
#pragma once

#include "gemm/kernel/work.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

// The largest k. The kernel keeps k columns of A and k permutations in registers.
template <class N>
constexpr int kLaneDepth = kRegisters / 4 / N::kParts;

// The elements that one load reads, out of one vector's width or, if it is wide, two.
template <class R>
struct Window {
  Mask<R> low, high;
};

// One step of the kernel: `matrices` matrices, in `vectors` vectors of `columns` columns.
template <class R>
struct LaneStep {
  Index matrices, vectors, columns;
  // For each column of A, and each part of each row of B: where in the window a lane finds it.
  Vector<Lane<R>> from_a[kLaneDepth<Number<R, 1>>], from_b[kLaneDepth<Number<R, 1>>];
  Window<R> a, b, last_b;
  Mask<R> c, last_c;
};

// A step of one vector, or with wide windows, has all of its A in one window; others, a column of
// it.
constexpr bool has_whole_a(Index vectors, bool wide) { return vectors == 1 || wide; }

// The most vectors in a step with wide windows, whose permutes cost more.
constexpr int kWideVectors = 2;

// The most vectors in an unrolled step, and in a round of such steps.
constexpr int kLaneVectors = 4;

template <class R, class S>
using LaneKernel = void (*)(const Work<S>&, const LaneStep<R>&, Index steps);

// The kernel for steps of so many vectors, with windows that may be wide, unrolled or as a loop.
template <class N, class S>
LaneKernel<typename N::Real, S> choose_lanes(const Work<S>& work, Index vectors, bool wide,
                                             bool loops);

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
