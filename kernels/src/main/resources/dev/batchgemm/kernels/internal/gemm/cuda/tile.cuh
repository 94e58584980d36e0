// The entries of C that one thread sums in its registers.
#pragma once

#include "cuda/numbers.cuh"
#include "stage.cuh"

namespace batchgemm {

// The threads of one slot form a small grid that is laid over C as often as it takes, so that
// neighbouring threads hold neighbouring rows. Method 1 lays it once.
template <class Chosen, class T>
class Tile {
 public:
  using Sum = typename Number<T>::Sum;

  BATCHGEMM_INLINE Tile()
      : slot_(threadIdx.x / (row_step() * column_step())),
        row_(threadIdx.x % row_step()),
        column_(threadIdx.x / row_step() % column_step()) {
#pragma unroll
    for (int c = 0; c < columns(); c++) {
#pragma unroll
      for (int r = 0; r < rows(); r++) sums_[r][c] = Sum{};
    }
  }

  BATCHGEMM_INLINE int slot() const { return slot_; }

  // Adds the product of this slot's A and B, in the order of k.
  template <class UnaryA, class UnaryB>
  BATCHGEMM_INLINE void accumulate(const Stage<T>& a, UnaryA unary_a, const Stage<T>& b,
                                   UnaryB unary_b) {
#pragma unroll
    for (int l = 0; l < Chosen::spec().k; l++) {
      Sum left[kMostTile];
#pragma unroll
      for (int r = 0; r < rows(); r++) {
        left[r] = unary_a(Number<T>::widen(*a.in_shared(slot_, has_row(r) ? row(r) : 0, l)));
      }
#pragma unroll
      for (int c = 0; c < columns(); c++) {
        const T* entry = b.in_shared(slot_, l, has_column(c) ? column(c) : 0);
        const Sum right = unary_b(Number<T>::widen(*entry));
#pragma unroll
        for (int r = 0; r < rows(); r++) sums_[r][c] = multiply_add(left[r], right, sums_[r][c]);
      }
    }
  }

  // Calls visit(i, j, sum) for each entry that lies in the window.
  template <class Visit>
  BATCHGEMM_INLINE void for_each(const Window& window, Visit visit) {
    if (slot_ >= window.slots) return;
#pragma unroll
    for (int c = 0; c < columns(); c++) {
#pragma unroll
      for (int r = 0; r < rows(); r++) {
        if (row(r) < window.rows && column(c) < window.columns) {
          visit(row(r), column(c), sums_[r][c]);
        }
      }
    }
  }

  // Updates the entries at entry(i, j), with one rounding each. All reads of C come before the
  // first write, which they would otherwise have to wait for.
  template <class Axpby, class Entry>
  BATCHGEMM_INLINE void update(const Window& window, const Axpby& axpby, int width, Entry entry) {
    for_each(window, [&](int i, int j, Sum& sum) {
      sum = axpby(sum, axpby.reads_c() ? Number<T>::widen(read(entry(i, j), width)) : Sum{});
    });
    for_each(window,
             [&](int i, int j, Sum& sum) { write(entry(i, j), width, Number<T>::narrow(sum)); });
  }

 private:
  static BATCHGEMM_INLINE int rows() { return Chosen::spec().tile_rows; }
  static BATCHGEMM_INLINE int columns() { return Chosen::spec().tile_columns; }
  static BATCHGEMM_INLINE int row_step() { return (Chosen::spec().m - 1) / rows() + 1; }
  static BATCHGEMM_INLINE int column_step() { return (Chosen::spec().n - 1) / columns() + 1; }

  BATCHGEMM_INLINE int row(int r) const { return row_ + r * row_step(); }
  BATCHGEMM_INLINE int column(int c) const { return column_ + c * column_step(); }

  // The first half of each test is known to the compiler, and holds for all but the last tile.
  BATCHGEMM_INLINE bool has_row(int r) const {
    return (r + 1) * row_step() <= Chosen::spec().m || row(r) < Chosen::spec().m;
  }
  BATCHGEMM_INLINE bool has_column(int c) const {
    return (c + 1) * column_step() <= Chosen::spec().n || column(c) < Chosen::spec().n;
  }

  const int slot_, row_, column_;
  Sum sums_[kMostTile][kMostTile];
};

}  // namespace batchgemm
