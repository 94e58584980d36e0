// How a plan finds the kernels of fixed size.
#pragma once

#include "gemm/kernel/kernels.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

// The smallest real matrices have kernels with their sizes fixed at compile time. With wider
// vectors, and for complex numbers, the lane kernel takes them.
template <class N>
constexpr bool kHasTinyKernels = kVectorBytes <= 32 && N::kParts == 1;

template <class N>
constexpr bool kHasLaneKernel = kHasPermute && !kHasTinyKernels<N>;

constexpr int kTinySize = 4;

// A multiple of every round, and more matrices than any reaches past its own.
constexpr Index kTinyRound = 8;

template <class R>
struct TinyKernel {
  using Rounds = void (*)(const R* a, const R* b, R* c, Index rounds, const Index (&ahead)[3],
                          const Factors&);

  // For dense column-major matrices. If more of the same follow, which are computed later, it may
  // reach into those.
  void run(const Matrices<R>& a, const Matrices<R>& b, const Matrices<R>& c, Index count,
           bool is_followed, const Factors& factors = {{1, 0}, {0, 0}}) const;

  // The matrices that it takes at a time.
  Index round() const { return Index{1} << round_bits; }

  Rounds rounds;
  int round_bits;
  Index spare;       // The matrices that must follow a round, which reaches past its own.
  Index entries[3];  // Of A, B and C.
};

// Whether floats in a C of this size are stored three at a time, over the start of the next three.
constexpr bool is_in_threes(Index m, Index n) { return m == 3 || m * n == 3; }

// Whether the tiny kernel takes any alpha and beta, and not only 1 and 0.
template <class R>
constexpr bool tiny_kernel_scales(Index m, Index n) {
  return n <= kTinySize && (sizeof(R) == 8 || !is_in_threes(m, n));
}

// Whether its inputs may also lie by rows.
template <class In, class Out>
bool tiny_kernel_turns(const Work<In, Out>& w) {
  return w.m == 2 && w.n == 2 && w.k == 2;
}

template <class R>
TinyKernel<R> choose_tiny(const Work<R>& work);

// This one makes C a copy of an A that lies by rows, and ignores B.
template <class R>
TinyKernel<R> choose_tiny_transposition(Index rows, Index columns);

// For any n, an A of any strides, dense column-major B and C, an alpha of 1 and a beta of 0.
template <class R>
ColumnKernel<R> choose_wide(Index m, Index k);

// Whether some work is a plain product of squares of one size, whose columns are contiguous.
template <class S>
bool is_plain_square(const Work<S>& w, Index size) {
  return w.m == size && w.n == size && w.k == size && w.a.row == 1 && w.b.row == 1 &&
         w.c.row == 1 && w.factors.scaling == Scaling::kAssign && !w.is_listed();
}

// An operand of such a product or, if it may lie by rows and does, its transpose.
template <class S>
Matrices<S> by_columns(const Matrices<S>& x) {
  return x.row != 1 && x.column == 1 ? x.transposed() : x;
}

// For any n, factors and strides, as long as the rows of C are adjacent.
template <class R>
ColumnKernel<R> choose_strided(const Work<R>& work);

// Larger squares, up to this size, have one where vectors are two parts.
constexpr int kSquareSize = 16;

template <class N>
constexpr bool kHasSquareKernel = kVectorBytes == 32 && N::kParts == 1;

// Up to this size all of C stays in the registers, and B may lie by rows.
template <class R>
constexpr int kTurnedSquareSize = sizeof(R) == 4 ? 8 : 6;

template <class N, class S>
bool suits_square(Work<S> w) {
  if (w.m <= kTurnedSquareSize<typename N::Real>) w.b = by_columns(w.b);
  return kHasSquareKernel<N> && w.m > kTinySize && w.m <= kSquareSize && is_plain_square(w, w.m);
}

template <class R>
ColumnKernel<R> choose_square(const Work<R>& work);

// Calls `use` with two sizes as compile-time constants.
template <class Use>
auto with_tiny_sizes(Index x, Index y, Use use) {
  return with_constant<kTinySize>(x, [&](auto first) {
    return with_constant<kTinySize>(y, [&](auto second) { return use(first, second); });
  });
}

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
