// Makes a dense column-major copy of matrices that lie within four vectors, whatever their strides:
// each vector of the copy is a permutation of those four.
#pragma once

#include "batch/matrices.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

template <class N>
class Repack {
  using R = typename N::Real;
  static constexpr Index kWidth = kLanes<R>;
  static constexpr int kMostVectors = 4;

 public:
  // The vectors that one matrix needs, or 0 if they are too many.
  static Index vectors(const Matrices<R>& x, Index rows, Index columns) {
    const Index span = max(x.span(rows, columns) + N::kParts, rows * columns * N::kParts);
    return span <= kMostVectors * kWidth ? divide_up(span, kWidth) : 0;
  }

  void prepare(const Matrices<R>& x, Index rows, Index columns) {
    Lane<R> sources[kMostVectors * kWidth] = {};
    std::uint64_t used = 0;
    size_ = 0;
    for (Index j = 0; j < columns; j++) {
      for (Index i = 0; i < rows; i++) {
        for (Index part = 0; part < N::kParts; part++) {
          const Index source = i * x.row + j * x.column + part;
          sources[size_++] = source;
          used |= std::uint64_t{1} << source;
        }
      }
    }
    for (int v = 0; v < kMostVectors; v++) {
      sources_[v] = load(sources + v * kWidth);
      masks_[v] = mask_of<R>(used >> v * kWidth & ((1u << kWidth) - 1));
    }
    copy_ = with_constant<kMostVectors>(vectors(x, rows, columns),
                                        [](auto v) { return &copy<decltype(v)::value>; });
  }

  // Up to four vectors past the end of the copy are overwritten.
  void run(const Matrices<R>& from, R* to, Index count) const { copy_(*this, from, to, count); }

 private:
  template <int kVectors>
  static void copy(const Repack& given, const Matrices<R>& matrices, R* to, Index count) {
    const Repack plan = given;  // Copies, which the stores cannot alias, stay in registers.
    const Matrices<R> from = matrices;
    const Index distance = from.ahead;
    const R* matrix = from.at(0);
    for (Index p = 0; p < count; p++, to += plan.size_, move_on(matrix, from.next)) {
      if (__builtin_expect(from.list != nullptr, false)) matrix = matrices.at(p);
      fetch_past<kVectors * kWidth>(matrix, distance);
      Vector<R> x[kMostVectors] = {};
      BATCHGEMM_UNROLL
      for (int v = 0; v < kVectors; v++) x[v] = load(matrix + v * kWidth, plan.masks_[v]);
      BATCHGEMM_UNROLL
      for (int v = 0; v < kVectors; v++) {
        const Vector<Lane<R>> lanes = permutation(plan.sources_[v] & (2 * kWidth - 1));
        Vector<R> entries = permute(x[0], x[1], lanes);
        if constexpr (kVectors > 2) {
          const Vector<R> upper = kVectors == 3 ? permute(x[2], lanes) : permute(x[2], x[3], lanes);
          entries = plan.sources_[v] < 2 * kWidth ? entries : upper;
        }
        store(to + v * kWidth, entries);
      }
    }
  }

  Vector<Lane<R>> sources_[kMostVectors];
  Mask<R> masks_[kMostVectors];
  Index size_;
  void (*copy_)(const Repack&, const Matrices<R>&, R*, Index);
};

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
