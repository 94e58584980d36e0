// Single entries along a row or a column of B.
#pragma once

#include "gemm/kernel/work.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

// kCount entries that are kStride apart or, if that is 0, any distance. x86 has no register for
// each of 16 addresses, but can reach four from one pointer: the kReach.
template <class R, int kCount, int kStride, int kReach = kStride ? kCount : 4>
class Line {
 public:
  BATCHGEMM_INLINE Line(const R* start, Index stride) : stride_(kStride ? kStride : stride) {
    BATCHGEMM_UNROLL
    for (int i = 0; i < kPointers; i++) pointers_[i] = start + i * kReach * stride_;
  }

  BATCHGEMM_INLINE const R* operator[](int i) const {
    return pointers_[i / kReach] + i % kReach * stride_;
  }

  BATCHGEMM_INLINE void advance(Index distance) {
    BATCHGEMM_UNROLL
    for (int i = 0; i < kPointers; i++) move_on(pointers_[i], distance);
  }

 private:
  static constexpr int kPointers = divide_up(kCount, kReach);
  const R* pointers_[kPointers];
  Index stride_;
};

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
