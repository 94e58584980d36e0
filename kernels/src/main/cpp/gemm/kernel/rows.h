// Adjacent rows of a column, as vectors.
#pragma once

#include "gemm/kernel/work.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

// Rows that do not fill the last vector make it overlap the one before, which computes the same
// values. Only a lone vector needs a mask.
template <class N, int kVectors>
class Rows {
  using R = typename N::Real;

 public:
  BATCHGEMM_INLINE explicit Rows(Index rows)
      : last_(rows * N::kParts - kLanes<R>),
        mask_(first<R>(kVectors == 1 ? rows * N::kParts : 0)) {}

  BATCHGEMM_INLINE Vector<R> read(const R* column, int v) const {
    return kVectors == 1 ? load(column, mask_) : load(column + start(v));
  }

  BATCHGEMM_INLINE void write(R* column, int v, Vector<R> x) const {
    kVectors == 1 ? store(column, x, mask_) : store(column + start(v), x);
  }

  BATCHGEMM_INLINE void write(R* column, const Vector<R> (&x)[kVectors]) const {
    BATCHGEMM_UNROLL
    for (int v = 0; v < kVectors; v++) write(column, v, x[v]);
  }

 private:
  BATCHGEMM_INLINE Index start(int v) const { return v == kVectors - 1 ? last_ : v * kLanes<R>; }

  Index last_;
  Mask<R> mask_;
};

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
