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
  using Rounds = void (*)(const R* a, const R* b, R* c, Index rounds, const Index (&ahead)[3]);

  // For dense column-major matrices, an alpha of 1 and a beta of 0. If more of the same follow,
  // which are computed later, it may reach into those.
  void run(const Matrices<R>& a, const Matrices<R>& b, const Matrices<R>& c, Index count,
           bool is_followed) const;

  // The matrices that it takes at a time.
  Index round() const { return Index{1} << round_bits; }

  Rounds rounds;
  int round_bits;
  Index spare;       // The matrices that must follow a round, which reaches past its own.
  Index entries[3];  // Of A, B and C.
};

template <class R>
TinyKernel<R> choose_tiny(Index m, Index n, Index k);

// This one makes C a copy of an A that lies by rows, and ignores B.
template <class R>
TinyKernel<R> choose_tiny_transposition(Index rows, Index columns);

// For any n, and an A of any strides. All else is as for a TinyKernel.
template <class R>
ColumnKernel<R> choose_wide(Index m, Index k);

// Whether some work is a plain product of squares of one size, whose columns are contiguous.
template <class S>
bool is_plain_square(const Work<S>& w, Index size) {
  return w.m == size && w.n == size && w.k == size && w.a.row == 1 && w.b.row == 1 &&
         w.c.row == 1 && w.factors.scaling == Scaling::kAssign && !w.is_listed();
}

// For any n, factors and strides, as long as the rows of C are adjacent.
template <class R>
ColumnKernel<R> choose_strided(const Work<R>& work);

// Larger squares, up to this size, have one where vectors are two parts.
constexpr int kSquareSize = 16;

template <class N>
constexpr bool kHasSquareKernel = kVectorBytes == 32 && N::kParts == 1;

template <class N, class S>
bool suits_square(const Work<S>& w) {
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
