// Adjacent rows of a column, as vectors.
#pragma once

#include "gemm/kernel/work.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

// Masks are slow with AVX2, so there a lone vector is two parts: the first rows, and the last.
template <int kVectors>
constexpr bool kInHalves = kVectors == 1 && kVectorBytes == 32;

// Rows that do not fill the last vector make it overlap the one before, which computes the same
// values. Only a lone vector needs a mask.
template <class N, int kVectors, bool = kInHalves<kVectors>>
class Rows {
  using R = typename N::Real;

 public:
  BATCHGEMM_INLINE explicit Rows(Index rows)
      : last_(rows * N::kParts - kLanes<R>),
        mask_(first<R>(kVectors == 1 ? rows * N::kParts : 0)) {}

  // The row that an entry of a vector holds. Spare entries count as the last.
  Index row_of(int v, int entry) const {
    if (kVectors == 1) return min(entry, last_ / N::kParts + N::kPerVector - 1);
    return start(v) / N::kParts + entry;
  }

  BATCHGEMM_INLINE Vector<R> read(const R* column, int v) const {
    return kVectors == 1 ? load(column, mask_) : load(column + start(v));
  }

  BATCHGEMM_INLINE void write(R* column, int v, Vector<R> x) const {
    kVectors == 1 ? store(column, x, mask_) : store(column + start(v), x);
  }

 private:
  BATCHGEMM_INLINE Index start(int v) const { return v == kVectors - 1 ? last_ : v * kLanes<R>; }

  Index last_;
  Mask<R> mask_;
};

// Rows that do not even fill a part are taken one by one, and the last of them again.
template <class N>
class Rows<N, 1, true> {
  using R = typename N::Real;
  static constexpr int kHalf = kPartLanes<R>;

 public:
  BATCHGEMM_INLINE explicit Rows(Index rows)
      : second_(rows * N::kParts - kHalf), middle_(rows * N::kParts > 1) {}

  Index row_of(int, int entry) const {
    const Index lane = entry * N::kParts;
    return (lane < kHalf ? min(lane, second_ + kHalf - 1) : max(0, lane - kHalf + second_)) /
           N::kParts;
  }

  BATCHGEMM_INLINE Vector<R> read(const R* column, int) const {
    if (__builtin_expect(fills_part(), true)) return load_parts(column, second_);
    if constexpr (kHalf == 2) {
      return splat(*column);
    } else {
      const Part<R> part = {column[0], column[middle_], column[second_ + kHalf - 1], 0};
      return join_parts<R>([part](int) BATCHGEMM_LAMBDA { return part; });
    }
  }

  BATCHGEMM_INLINE void write(R* column, int, Vector<R> x) const {
    if (__builtin_expect(fills_part(), true))
      return store_part(column, x, 0), store_part(column + second_, x, 1);
    // In this order, a spare lane is overwritten by the right one.
    if constexpr (kHalf == 4) column[second_ + kHalf - 1] = x[2], column[middle_] = x[1];
    column[0] = x[0];
  }

 private:
  BATCHGEMM_INLINE bool fills_part() const { return N::kBytes == 16 || second_ >= 0; }

  Index second_, middle_;
};

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
