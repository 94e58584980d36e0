// The kernel. Its three methods differ in a thread's tile and in the way C leaves:
//
//   1. one entry of C for each thread, stored from its register;
//   2. several entries for each thread, stored from its registers;
//   3. several entries for each thread, gathered in shared memory and stored in wide chunks.
//
// It may assume what LaunchTable.java ensures: a tile and a thread's loads are within the bounds
// in spec.cuh, each slot has its threads, and only kWhole has method 3, kDense or kShared.
// Every condition around a barrier is the same for all threads of a block.
#pragma once

#include "functors.cuh"
#include "tile.cuh"

namespace batchgemm {

BATCHGEMM_INLINE int at_most(Index x, int most) { return x < most ? static_cast<int>(x) : most; }

// Chosen::spec() is the Spec. On a GPU it is a constant, so every loop over it is unrolled and
// every test of it is gone.
template <class Chosen, class T, class UnaryA, class UnaryB, class Axpby>
class Multiply {
 public:
  BATCHGEMM_INLINE Multiply(const Arguments& args, char* shared)
      : spec_(Chosen::spec()),
        args_(args),
        axpby_(args),
        a_(spec_, spec_.a, args.a, spec_.m, spec_.k, shared),
        b_(spec_, spec_.b, args.b, spec_.k, spec_.n, shared),
        c_(spec_, spec_.c, args.c, spec_.m, spec_.n, shared) {}

  BATCHGEMM_INLINE void run() const {
    if (spec_.extent == kSplit && args_.second_pass) {
      add_parts();
      return;
    }
    if (axpby_.reads_product()) {
      load_if_shared(a_, spec_.m, spec_.k);
      load_if_shared(b_, spec_.k, spec_.n);
    }
    int turn = 0;
#pragma unroll 1
    for (Index round = blockIdx.x; round < args_.rounds; round += gridDim.x) {
      if (spec_.extent == kWhole) {
        multiply_whole(round, turn);
      } else {
        multiply_blocked(round, turn);
      }
    }
  }

 private:
  using Sum = typename Number<T>::Sum;

  static BATCHGEMM_INLINE void load_if_shared(const Stage<T>& x, int rows, int columns) {
    if (x.is_shared()) {
      const Window window{0, 0, 1, 0, 0, rows, columns, 0};
      Chunks chunks;
      x.fetch(window, chunks);
      x.commit(window, chunks);
    }
  }

  // Gives the offsets of A, B and C along the axes, if any of them is mapped.
  BATCHGEMM_INLINE void map(Index matrix, Index term, Index (&at)[3]) const {
    at[0] = at[1] = at[2] = 0;
    if (spec_.a.access != kMapped && spec_.b.access != kMapped && spec_.c.access != kMapped) return;
    const int kept = static_cast<int>(args_.kept_axes);
    locate(args_.axes, 0, kept, args_.first_matrix + matrix, at);
    if (spec_.extent == kWhole) return;
    Index further[3];
    locate(args_.axes, kept, static_cast<int>(args_.axes.count), term, further);
    at[0] += further[0];
    at[1] += further[1];
  }

  // One thread for each slot writes to the tables where it starts. They have two halves, which take
  // turns, as other threads may still be reading what the last call wrote.
  BATCHGEMM_INLINE void find_slots(Index matrix, Index term, int slots, bool inputs, bool result,
                                   int& turn) const {
    const bool of_a = inputs && a_.has_table(), of_b = inputs && b_.has_table();
    const bool of_c = result && c_.has_table();
    if (!of_a && !of_b && !of_c) return;
    turn ^= 1;
    const int slot = threadIdx.x;
    if (slot < slots) {
      (spec_.extent == kSplit ? term : matrix) += slot;
      Index at[3];
      map(matrix, term, at);
      T* const a = of_a ? a_.origin(matrix, term, at[0]) : nullptr;
      T* const b = of_b ? b_.origin(matrix, term, at[1]) : nullptr;
      T* const c = of_c ? c_.origin(matrix, 0, at[2]) : nullptr;
      if (of_a) a_.table(turn, slot) = a;
      if (of_b) b_.table(turn, slot) = b;
      if (of_c) c_.table(turn, slot) = c;
    }
    __syncthreads();  // The tables may be read.
  }

  BATCHGEMM_INLINE void multiply_whole(Index round, int& turn) const {
    const Index first = round * spec_.group;
    const int slots = at_most(args_.batch - first, spec_.group);
    find_slots(first, 0, slots, axpby_.reads_product(), true, turn);
    const Window result{first, 0, slots, 0, 0, spec_.m, spec_.n, turn};
    Tile<Chosen, T> tile;
    step(tile, {first, 0, slots, 0, 0, spec_.m, spec_.k, turn},
         {first, 0, slots, 0, 0, spec_.k, spec_.n, turn}, result);
    if (spec_.method == 3) {
      c_.store(result);
    } else {
      store(tile, result);
    }
  }

  BATCHGEMM_INLINE void multiply_blocked(Index round, int& turn) const {
    const bool split = spec_.extent == kSplit;
    Window result = sub_block(round);
    Tile<Chosen, T> tile;
    const Index terms = axpby_.reads_product() ? args_.terms : 0;
#pragma unroll 1
    for (Index term = result.term; term < terms; term += split ? args_.parts : 1) {
      const int slots = split ? at_most(terms - term, result.slots) : result.slots;
      find_slots(result.matrix, term, slots, true, false, turn);
#pragma unroll 1
      for (Index l = 0; l < args_.k; l += spec_.k) {
        const int depth = at_most(args_.k - l, spec_.k);
        step(tile, {result.matrix, term, slots, result.row, l, result.rows, depth, turn},
             {result.matrix, term, slots, l, result.column, depth, result.columns, turn}, result);
      }
    }
    if (split) {
      tile.for_each(result, [&](int i, int j, Sum& sum) {
        *partial(result.matrix, result.term + tile.slot(), result.row + i, result.column + j) = sum;
      });
    } else {
      find_slots(result.matrix, 0, result.slots, false, true, turn);
      result.turn = turn;
      store(tile, result);
    }
  }

  // Rounds count down the rows of C, along its columns, through the parts, and through the batch.
  BATCHGEMM_INLINE Window sub_block(Index round) const {
    const Index down = (args_.m - 1) / spec_.m + 1;
    const Index along = (args_.n - 1) / spec_.n + 1;
    const Index row = round % down * spec_.m;
    const Index column = round / down % along * spec_.n;
    const Index group = round / down / along;
    const int rows = at_most(args_.m - row, spec_.m);
    const int columns = at_most(args_.n - column, spec_.n);
    if (spec_.extent == kSplit) {
      const Index groups = (args_.parts - 1) / spec_.group + 1;
      const Index part = group % groups * spec_.group;
      const int slots = at_most(args_.parts - part, spec_.group);
      return {group / groups, part, slots, row, column, rows, columns, 0};
    }
    const Index first = group * spec_.group;
    return {first, 0, at_most(args_.batch - first, spec_.group), row, column, rows, columns, 0};
  }

  // Brings two windows to shared memory and adds their product to the tile.
  BATCHGEMM_INLINE void step(Tile<Chosen, T>& tile, const Window& left, const Window& right,
                             const Window& result) const {
    const bool loads_a = axpby_.reads_product() && !a_.is_shared();
    const bool loads_b = axpby_.reads_product() && !b_.is_shared();
    const bool loads_c = axpby_.reads_c() && spec_.method == 3;
    Chunks from_a, from_b, from_c;
    if (loads_a) a_.fetch(left, from_a);
    if (loads_b) b_.fetch(right, from_b);
    if (loads_c) c_.fetch(result, from_c);
    if (loads_a) a_.commit(left, from_a);
    if (loads_b) b_.commit(right, from_b);
    if (loads_c) c_.commit(result, from_c);
    __syncthreads();  // The operands have arrived, and the last C has left.
    if (axpby_.reads_product() && tile.slot() < left.slots) {
      tile.accumulate(a_, UnaryA{}, b_, UnaryB{});
    }
    if (spec_.method == 3) {
      tile.update(result, axpby_, sizeof(T),
                  [&](int i, int j) { return c_.in_shared(tile.slot(), i, j); });
    }
    __syncthreads();  // The operands may be replaced, and C may leave.
  }

  BATCHGEMM_INLINE void store(Tile<Chosen, T>& tile, const Window& result) const {
    tile.update(result, axpby_, spec_.c.alignment,
                [&](int i, int j) { return c_.in_global(result, tile.slot(), i, j); });
  }

  BATCHGEMM_INLINE Sum* partial(Index matrix, Index part, Index i, Index j) const {
    return static_cast<Sum*>(args_.partials) +
           ((matrix * args_.parts + part) * args_.n + j) * args_.m + i;
  }

  // One thread adds the parts of one entry, in their order, so the grid has no say in the bits.
  BATCHGEMM_INLINE void add_parts() const {
    const Index entries = args_.m * args_.n;
#pragma unroll 1
    for (Index at = Index{blockIdx.x} * spec_.threads + threadIdx.x; at < args_.batch * entries;
         at += Index{gridDim.x} * spec_.threads) {
      const Index matrix = at / entries, row = at % args_.m, column = at % entries / args_.m;
      const Sum* first = partial(matrix, 0, row, column);
      Sum sum{};
#pragma unroll 8
      for (Index part = 0; part < args_.parts; part++) sum = sum + first[part * entries];
      Index mapped[3];
      map(matrix, 0, mapped);
      T* entry = c_.origin(matrix, 0, mapped[2]) +
                 (row * args_.c.row_stride + column * args_.c.column_stride);
      const Sum old = axpby_.reads_c() ? Number<T>::widen(read(entry, spec_.c.alignment)) : Sum{};
      write(entry, spec_.c.alignment, Number<T>::narrow(axpby_(sum, old)));
    }
  }

  const Spec spec_;
  const Arguments& args_;
  const Axpby axpby_;
  const Stage<T> a_, b_, c_;
};

}  // namespace batchgemm
