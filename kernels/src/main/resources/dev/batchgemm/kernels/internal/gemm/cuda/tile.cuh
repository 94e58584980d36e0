// The entries of C that one thread sums in its registers.
#pragma once

#include "cuda/numbers.cuh"
#include "stage.cuh"

namespace batchgemm {

// The threads of one slot form a small grid that is laid over C as often as it takes, so that
// neighbouring threads hold neighbouring rows, or runs of them. Method 1 lays it once.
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
    if (sizeof(T) < sizeof(Sum) && Chosen::spec().a.widened) {
      accumulate_held<Sum>(a, unary_a, b, unary_b);
    } else {
      accumulate_held<T>(a, unary_a, b, unary_b);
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
  // The steps along k that are read at once: as many as one instruction can read, up to 4.
  static constexpr int kDepth = sizeof(T) == 2 ? 4 : sizeof(Chunk) / sizeof(T);

  // For each of those steps, an entry of A for each row of the tile, or of B for each column.
  template <class Held>
  using Entries = Held[kDepth][kMostTile];

  template <class Held, class UnaryA, class UnaryB>
  BATCHGEMM_INLINE void accumulate_held(const Stage<T>& a, UnaryA unary_a, const Stage<T>& b,
                                        UnaryB unary_b) {
    const Spec& spec = Chosen::spec();
#pragma unroll
    for (int first = 0; first < spec.k; first += kDepth) {
      const int depth = spec.k - first < kDepth ? spec.k - first : kDepth;
      Entries<Held> from_a, from_b;
      read_ahead(from_a, spec.a, spec.a.by_rows, depth, rows(), row_run(), [&](int l, int r) {
        return a.template in_shared<Held>(slot_, has_row(r) ? row(r) : 0, first + l);
      });
      read_ahead(
          from_b, spec.b, !spec.b.by_rows, depth, columns(), column_run(), [&](int l, int c) {
            return b.template in_shared<Held>(slot_, first + l, has_column(c) ? column(c) : 0);
          });
      asm volatile("" ::: "memory");  // Or NVRTC moves each read down to its first use.
#pragma unroll
      for (int l = 0; l < depth; l++) {
        Sum left[kMostTile];
#pragma unroll
        for (int r = 0; r < rows(); r++) left[r] = unary_a(Number<Held>::widen(from_a[l][r]));
#pragma unroll
        for (int c = 0; c < columns(); c++) {
          const Sum right = unary_b(Number<Held>::widen(from_b[l][c]));
#pragma unroll
          for (int r = 0; r < rows(); r++) sums_[r][c] = multiply_add(left[r], right, sums_[r][c]);
        }
      }
    }
  }

  static BATCHGEMM_INLINE int rows() { return Chosen::spec().tile_rows; }
  static BATCHGEMM_INLINE int columns() { return Chosen::spec().tile_columns; }
  static BATCHGEMM_INLINE int row_step() { return (Chosen::spec().m - 1) / rows() + 1; }
  static BATCHGEMM_INLINE int column_step() { return (Chosen::spec().n - 1) / columns() + 1; }

  // How many neighbouring rows or columns a thread takes, so that one instruction reads them all.
  // Where C leaves from registers, its stores need the neighbours in neighbouring threads.
  static BATCHGEMM_INLINE int run(bool along_line, int size, int tile) {
    const bool helps = Chosen::spec().method == 3 && along_line && size % tile == 0;
    return helps ? lowest_bit(tile | kDepth) : 1;
  }
  static BATCHGEMM_INLINE int row_run() {
    return run(!Chosen::spec().a.by_rows, Chosen::spec().m, rows());
  }
  static BATCHGEMM_INLINE int column_run() {
    return run(Chosen::spec().b.by_rows, Chosen::spec().n, columns());
  }

  static BATCHGEMM_INLINE int lowest_bit(int bits) { return bits & -bits; }

  // Reads entry(l, i) for `depth` steps and `count` rows or columns, several neighbours at a time
  // where their places in shared memory are aligned for it.
  template <class Held, class Entry>
  static BATCHGEMM_INLINE void read_ahead(Entries<Held>& to, const StageLayout& layout,
                                          bool along_k, int depth, int count, int run,
                                          Entry entry) {
    const int joined = lowest_bit((along_k ? depth : run) | layout.pitch | layout.slot_pitch);
#pragma unroll
    for (int l = 0; l < depth; l += along_k ? joined : 1) {
#pragma unroll
      for (int i = 0; i < count; i += along_k ? 1 : joined) {
        read_joined<kDepth>(entry(l, i), joined, [&](int next, Held value) {
          (along_k ? to[l + next][i] : to[l][i + next]) = value;
        });
      }
    }
  }

  template <int most, class Held, class Put>
  static BATCHGEMM_INLINE void read_joined(const Held* first, int joined, Put put) {
    if constexpr (most > 1) {
      if (joined < most) return read_joined<most / 2>(first, joined, put);
    }
    struct alignas(most * sizeof(Held)) Neighbours {
      Held at[most];
    };
    const Neighbours all = *reinterpret_cast<const Neighbours*>(first);
#pragma unroll
    for (int next = 0; next < most; next++) put(next, all.at[next]);
  }

  static BATCHGEMM_INLINE int place(int lane, int lanes, int entry, int run) {
    return (lane + entry / run * lanes) * run + entry % run;
  }
  BATCHGEMM_INLINE int row(int r) const { return place(row_, row_step(), r, row_run()); }
  BATCHGEMM_INLINE int column(int c) const {
    return place(column_, column_step(), c, column_run());
  }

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
