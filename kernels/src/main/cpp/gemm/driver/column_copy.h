// A copy of an operand whose columns are not contiguous, for the kernels that need them to be.
#pragma once

#include "batch/repack.h"
#include "batch/transpose.h"
#include "gemm/driver/buffers.h"
#include "gemm/tuning.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

template <class N>
class ColumnCopy {
  using R = typename N::Real;

  // With narrower vectors, permutes gain nothing over a transposition.
  static constexpr bool kRepacks = kHasPermute && kVectorBytes >= 64;

 public:
  // For `count` matrices in all. Those that are too large to repack must have contiguous rows.
  ColumnCopy(const Matrices<R>& x, Index rows, Index columns, Index count, Buffer buffer)
      : rows_(rows), columns_(columns), buffer_(buffer), is_shared_(x.is_shared()) {
    if constexpr (kRepacks) {
      if (count >= tuning::kLaneBatch) vectors_ = Repack<N>::vectors(x, rows, columns);
    }
  }

  // Whether the copy has no gaps, between columns or between matrices.
  bool is_dense() const { return vectors_ > 0; }

  // Cycles per matrix, roughly.
  double cost() const {
    if (is_shared_) return 0;
    return is_dense() ? 2.75 * vectors_ : 2.0 * rows_ * divide_up(columns_, N::kPerVector);
  }

  // Counts that are multiples of this run fastest.
  Index round() const { return is_dense() || is_shared_ ? 1 : stack_round<N>(rows_); }

  // Where a copy of `count` matrices lies.
  BATCHGEMM_INLINE Matrices<R> layout(Index count, char* scratch = nullptr) const {
    R* const start = buffer<R>(scratch, buffer_);
    Matrices<R> copy = is_dense() ? dense<N>(start, rows_, columns_)
                                  : stacked<N>(start, rows_, is_shared_ ? 1 : count);
    if (is_shared_) copy.next = 0;
    return copy;
  }

  // Must come before make().
  void prepare([[maybe_unused]] const Matrices<R>& x) {
    if constexpr (kRepacks) {
      if (is_dense()) repack_.prepare(x, rows_, columns_);
    }
  }

  // `is_first` says that a shared matrix has not been seen yet.
  BATCHGEMM_INLINE Matrices<R> make(const Matrices<R>& x, Index count, bool is_first,
                                    char* scratch) const {
    const Matrices<R> copy = layout(count, scratch);
    if (is_shared_) count = is_first;
    if (!is_dense()) {
      transpose<N>(x, copy, rows_, columns_, count);
    } else if constexpr (kRepacks) {
      repack_.run(x, copy.at(0), count);
    }
    return copy;
  }

 private:
  Index rows_, columns_;
  Buffer buffer_;
  bool is_shared_;
  Index vectors_ = 0;
  std::conditional_t<kRepacks, Repack<N>, char> repack_;
};

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
