// Reads one input of a batch: in place if kernels can, or else through a dense copy.
#pragma once

#include "gemm/kernel/convert.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

template <class N, class S>
class Input {
  using R = typename N::Real;

 public:
  Input(const Matrices<S>& x, Index rows, Index columns, bool must_copy, R* buffer)
      : copies_(must_copy || !std::is_same_v<S, R>),
        by_rows_(x.column == N::kParts && columns > 1 && (x.row != N::kParts || rows == 1)),
        rows_(by_rows_ ? columns : rows),
        columns_(by_rows_ ? rows : columns),
        copy_(dense<N>(buffer, rows_, columns_)) {
    if (by_rows_) copy_ = copy_.transposed();
    if (x.is_shared()) copy_.next = 0;
  }

  bool copies() const { return copies_; }

  // Returns what kernels read for the first `count` matrices of x.
  BATCHGEMM_INLINE Matrices<R> fetch(const Matrices<S>& x, Index count, bool is_first) const {
    if (!copies_) return x.template as<R>();
    if (x.is_shared()) count = min(count, is_first);
    if (count > 0) gather<N>(by_rows_ ? x.transposed() : x, copy_.at(0), rows_, columns_, count);
    return copy_;
  }

 private:
  bool copies_, by_rows_;
  Index rows_, columns_;
  Matrices<R> copy_;
};

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
