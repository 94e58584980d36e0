// How sums in a dense buffer become entries of C.
#pragma once

#include "batch/copy.h"
#include "gemm/kernel/work.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

// C = alpha * sums + beta * C. Up to a vector past the end of the sums is read.
template <class N, class S>
void deliver(const typename N::Real* sums, const Matrices<S>& c, Index rows, Index columns,
             Index count, const Factors& factors) {
  with_scaling(factors, [&](auto scaling) {
    scatter<N>(sums, c, rows, columns, count, Scaler<N, decltype(scaling)::value>(factors));
  });
}

// C = beta * C.
template <class N, class S>
void rescale(const Matrices<S>& c, Index rows, Index columns, Index count, Scalar beta) {
  const Factor<N> factor(beta);
  const bool reads = !beta.is(0);
  for_each_vector<N>(c, rows, columns, count, [=](S* x, Index, auto length) {
    length.write(x, reads ? factor.times(length.read(x)) : Vector<typename N::Real>{});
  });
}

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
