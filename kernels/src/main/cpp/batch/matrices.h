// Matrices in memory, as kernels and copies see them.
#pragma once

#include "batch/element.h"
#include "batch/prefetch.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

// A batch of matrices. Strides count S, so that those of complex matrices are even.
template <class S>
struct Matrices {
  Index start;        // An address or, with a list, an offset in bytes from each listed one.
  const Index* list;  // The address of each matrix, or null. With one, `next` is 0.
  Index row, column, next;

  // How many bytes past its own pointers a loop is to prefetch. With 0 it stays put, as suits a
  // copy, a shared matrix and listed ones.
  Index ahead = 0;

  BATCHGEMM_INLINE S* at(Index p) const {
    return reinterpret_cast<S*>(start + (list != nullptr ? list[p] : p * next * Index{sizeof(S)}));
  }

  bool is_shared() const { return list == nullptr && next == 0; }

  // How far the last entry of a matrix lies from its first.
  Index span(Index rows, Index columns) const { return (rows - 1) * row + (columns - 1) * column; }

  // The batch from matrix p on.
  Matrices from(Index p) const {
    Matrices rest = *this;
    rest.skip(p);
    return rest;
  }

  BATCHGEMM_INLINE void skip(Index count) {
    list != nullptr ? void(list += count) : void(start += count * next * Index{sizeof(S)});
  }

  // The same batch, with each matrix starting at entry (i, j).
  Matrices corner(Index i, Index j) const {
    return {start + (i * row + j * column) * Index{sizeof(S)}, list, row, column, next, ahead};
  }

  // For code that has found T to be S, at run time.
  template <class T>
  Matrices<T> as() const {
    return {start, list, row, column, next, ahead};
  }

  // The same batch, with strides that count bytes.
  Matrices<char> in_bytes() const {
    constexpr Index kBytes = sizeof(S);
    return {start, list, row * kBytes, column * kBytes, next * kBytes};
  }

  Matrices transposed() const { return {start, list, column, row, next, ahead}; }
};

// Whether no two entries of a matrix are neighbours.
template <class N, class S>
bool is_scattered(const Matrices<S>& x) {
  return min(x.row, x.column) > N::kParts;
}

// Column-major matrices, one after the other with no gap.
template <class N, class S>
Matrices<S> dense(S* start, Index rows, Index columns) {
  const Index column = rows * N::kParts;
  return {reinterpret_cast<Index>(start), nullptr, N::kParts, column, column * columns};
}

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
