// How one input reaches the kernels: in place, or through a dense copy of a block in the cache.
#pragma once

#include "batch/copy.h"
#include "gemm/driver/buffers.h"
#include "gemm/kernel/tiny.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

// What a kernel needs of an input, beyond the type in which it is summed.
enum class Need {
  kNothing,
  kCopy,           // A dense copy, in the order of its own strides.
  kCopyByRows,     // A dense copy with contiguous rows.
  kCopyByColumns,  // A dense copy with contiguous columns.
  kDense,          // Dense column-major matrices, one for each product even if they are shared.
  kDenseAsItLies   // The same, or row-major ones.
};

// Whether a matrix's rows lie closer together than its columns. A stride of 0 counts as far.
template <class S>
bool lies_by_rows(const Matrices<S>& x, Index rows, Index columns) {
  return rows > 1 && columns > 1 && x.column > 0 && (x.column < x.row || x.row == 0);
}

template <class N, class S>
bool is_dense(const Matrices<S>& x, Index rows, Index columns, Index count) {
  const Index column = rows * N::kParts;
  return (rows == 1 || x.row == N::kParts) && (columns == 1 || x.column == column) &&
         x.list == nullptr && (count == 1 || x.next == column * columns);
}

template <class N, class S>
class Input {
  using R = typename N::Real;

 public:
  Input(const Matrices<S>& x, Index rows, Index columns, Index count, Need need, Buffer first,
        Buffer second)
      : rows_(rows), columns_(columns), first_(first), second_(second) {
    const bool is_free = x.is_shared() || is_interleaved<N>(x, rows, columns);
    const bool wants_dense = need == Need::kDense || need == Need::kDenseAsItLies;
    by_rows_ = need == Need::kCopyByRows ||
               (need != Need::kCopyByColumns && lies_by_rows(x, rows, columns) &&
                !(is_free && (wants_dense || x.column != N::kParts)));
    if (by_rows_) std::swap(rows_, columns_);
    gathers_ = need != Need::kNothing;
    if constexpr (kHasTinyKernels<N>) {
      if (wants_dense) {
        gathers_ = !is_dense<N>(by_rows_ ? x.transposed() : x, rows_, columns_, count);
        repeats_ = x.is_shared() && count > 1;
        if (by_rows_ && need == Need::kDense)
          transposition_ = choose_tiny_transposition<R>(rows, columns);
      }
    }
    gathers_ |= !std::is_same_v<S, R>;
  }

  bool copies() const { return gathers_ || transposition_.rounds != nullptr; }

  // Returns what kernels read for the first `count` matrices of x. A shared matrix is copied only
  // for the block that is first, which is also the longest.
  BATCHGEMM_INLINE Matrices<R> fetch(const Matrices<S>& x, Index count, Place place,
                                     char* scratch) const {
    if (!copies()) return x.template as<R>();
    Matrices<R> copy = x.template as<R>();
    if (gathers_) {
      copy = dense<N>(buffer<R>(scratch, first_), rows_, columns_);
      if (x.is_shared()) {
        if (place.is_first) copy_shared(x, copy, count);
        if (!repeats_) copy.next = 0;
      } else if (count > 0) {
        gather<N>(by_rows_ ? x.transposed() : x, copy.at(0), rows_, columns_, count);
      }
    }
    if constexpr (kHasTinyKernels<N>) {
      if (transposition_.rounds != nullptr) {
        const Matrices<R> turned = dense<N>(buffer<R>(scratch, second_), columns_, rows_);
        if (count > 0) transposition_.run(copy, copy, turned, count, place.is_followed);
        return turned;
      }
    }
    return by_rows_ ? copy.transposed() : copy;
  }

 private:
  BATCHGEMM_APART void copy_shared(const Matrices<S>& x, const Matrices<R>& copy,
                                   Index count) const {
    gather<N>(by_rows_ ? x.transposed() : x, copy.at(0), rows_, columns_, 1);
    for (Index done = 1; repeats_ && done < count; done *= 2)
      std::memcpy(copy.at(done), copy.at(0), min(done, count - done) * copy.next * sizeof(R));
  }

  Index rows_, columns_;  // Of the first copy, as it lies.
  Buffer first_, second_;
  bool by_rows_, gathers_, repeats_ = false;
  TinyKernel<R> transposition_{};
};

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
