// Element-wise passes between matrices of any strides and storage, and dense ones that kernels use.
#pragma once

#include "gemm/kernel/work.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

// Visits `count` matrices in column-major order, at most a vector at a time, as
// visit(address, position in a dense copy, length).
template <class N, class S, class Visit>
BATCHGEMM_INLINE void for_each_vector(const Matrices<S> x, Index rows, Index columns, Index count,
                                      Visit visit) {
  constexpr Index kWidth = kLanes<typename N::Real>;
  // Axes that continue a contiguous run are merged into it.
  Index run = N::kParts;
  const auto merge = [&run](Index& size, Index stride) {
    if (size > 1 && stride != run) return false;
    run *= size;
    size = 1;
    return true;
  };
  if (merge(rows, x.row) && merge(columns, x.column) && x.list == nullptr) merge(count, x.next);
  const Index whole = run / kWidth * kWidth;
  Index position = 0;
  for (Index p = 0; p < count; p++) {
    for (Index j = 0; j < columns; j++) {
      for (Index i = 0; i < rows; i++, position += run) {
        S* const start = x.at(p) + j * x.column + i * x.row;
        Index l = 0;
        for (; l + 4 * kWidth <= whole; l += 4 * kWidth) {
          fetch_past<4 * kWidth>(start + l, x.ahead);
          BATCHGEMM_UNROLL
          for (int v = 0; v < 4; v++)
            visit(start + l + v * kWidth, position + l + v * kWidth, kWidth);
        }
        for (; l < whole; l += kWidth) {
          fetch_past(start + l, x.ahead);
          visit(start + l, position + l, kWidth);
        }
        if (whole < run) {
          fetch_past(start + whole, x.ahead);
          visit(start + whole, position + whole, run - whole);
        }
      }
    }
  }
}

// Makes a dense copy. Up to a vector past its end is overwritten.
template <class N, class S>
void gather(const Matrices<S>& from, typename N::Real* to, Index rows, Index columns, Index count) {
  for_each_vector<N>(from, rows, columns, count, [to](const S* x, Index position, Index length) {
    if (!kIsNarrow<S> && length == N::kParts) {
      std::memcpy(to + position, x, N::kBytes);
    } else {
      store(to + position, read(x, length));
    }
  });
}

// C = alpha * sums + beta * C, where the sums are dense. Up to a vector past their end is read.
template <class N, class S>
void scatter(const typename N::Real* sums, const Matrices<S>& c, Index rows, Index columns,
             Index count, const Factors& factors) {
  with_scaler<N>(factors.scaling, factors, [&](auto scale) {
    for_each_vector<N>(c, rows, columns, count, [=](S* x, Index position, Index length) {
      const auto result = scale(load(sums + position), [=] { return read(x, length); });
      // A masked store of one entry would still claim both cache lines under its vector.
      if (!kIsNarrow<S> && length == N::kParts) {
        std::memcpy(static_cast<void*>(x), &result, N::kBytes);
      } else {
        write(x, result, length);
      }
    });
  });
}

// C = beta * C.
template <class N, class S>
void rescale(const Matrices<S>& c, Index rows, Index columns, Index count, Scalar beta) {
  const Multiplier<N> factor(beta);
  const bool reads = !beta.is(0);
  for_each_vector<N>(c, rows, columns, count, [=](S* x, Index, Index length) {
    write(x, reads ? factor.times(read(x, length)) : Vector<typename N::Real>{}, length);
  });
}

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
