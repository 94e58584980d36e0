// Moves a group of matrices between global and shared memory, with all threads of a block.
#pragma once

#include "chunks.cuh"
#include "cuda/numbers.cuh"
#include "spec.cuh"

namespace batchgemm {

// The part of an operand that a block works on: one sub-block of each of `slots` matrices or,
// under kSplit, terms.
struct Window {
  Index matrix, term;
  int slots;
  Index row, column;
  int rows, columns;  // Fewer than the spec's at the edges of a blocked matrix.
  int turn;           // Which half of a table says where the slots start.
};

// A thread's share of one load, on its way through registers.
struct Chunks {
  Chunk at[kMostLoads];
};

// An operand's place in shared memory.
//
// The window is dealt to the threads in chunks of the layout's width. A dense one is taken as one
// run of bytes. In any other, a thread takes the same place of matrix after matrix, so that it
// works out only one address. A chunk always goes to the same thread, so a thread may load over
// what it has just stored without a barrier.
template <class T>
class Stage {
 public:
  BATCHGEMM_INLINE Stage(const Spec& spec, const StageLayout& layout, const Operand& operand,
                         int rows, int columns, char* shared)
      : layout_(layout),
        operand_(operand),
        extent_(spec.extent),
        threads_(spec.threads),
        slots_(layout.access == kShared ? 1 : spec.group),
        length_(layout.by_rows ? columns : rows),
        lines_(layout.by_rows ? rows : columns),
        shared_(reinterpret_cast<T*>(shared + layout.offset)) {}

  // Whether one matrix serves the whole batch, and so is loaded once.
  BATCHGEMM_INLINE bool is_shared() const { return layout_.access == kShared; }

  BATCHGEMM_INLINE bool has_table() const {
    return layout_.access == kListed || layout_.access == kMapped;
  }

  // Where one term of one matrix starts. `mapped` is its offset along the axes.
  BATCHGEMM_INLINE T* origin(Index matrix, Index term, Index mapped) const {
    const Operand& x = operand_;
    T* const start = reinterpret_cast<T*>(x.address);
    if (layout_.access == kMapped) return start + mapped;
    if (layout_.access != kListed) return start + (matrix * x.batch_stride + term * x.term_stride);
    return reinterpret_cast<T* const*>(x.address)[matrix] + term * x.term_stride;
  }

  BATCHGEMM_INLINE T*& table(int turn, int slot) const {
    return reinterpret_cast<T**>(shared_)[(turn - 2) * slots_ + slot];
  }

  // `Held` is float if the layout is widened.
  template <class Held = T>
  BATCHGEMM_INLINE Held* in_shared(int slot, int i, int j) const {
    const int matrix = is_shared() ? 0 : slot * layout_.slot_pitch;
    return reinterpret_cast<Held*>(shared_) +
           (matrix + (layout_.by_rows ? i * layout_.pitch + j : j * layout_.pitch + i));
  }

  // The first part changes with the window and the slot, and the second with the thread. The second
  // stays in a register, so it leaves out the slot, and whole matrices keep it to 32 bits.
  BATCHGEMM_INLINE T* in_global(const Window& window, int slot, int i, int j) const {
    const Operand& x = operand_;
    const Index matrix = window.matrix + (extent_ == kSplit ? 0 : slot);
    const Index term = window.term + (extent_ == kSplit ? slot : 0);
    T* const start = has_table() ? table(window.turn, slot) : origin(matrix, term, 0);
    const Index inside = i * x.row_stride + j * x.column_stride;
    if (extent_ == kWhole) return start + static_cast<unsigned>(inside);
    return start + (window.row * x.row_stride + window.column * x.column_stride) + inside;
  }

  // Starts this thread's loads. Fetching all operands before committing any overlaps their waits.
  BATCHGEMM_INLINE void fetch(const Window& window, Chunks& chunks) const {
#pragma unroll
    for (int load = 0; load < loads(); load++) {
      const Spot at = spot(load);
      chunks.at[load] = {};
      if (is_whole_chunk(window, at) && is_inside(window, at.byte)) {
        chunks.at[load] = load_chunk(global_byte(window, at), layout_.width, layout_.alignment);
      }
    }
  }

  // Puts what was fetched in shared memory, with zeros beyond the edges of a matrix.
  BATCHGEMM_INLINE void commit(const Window& window, const Chunks& chunks) const {
#pragma unroll
    for (int load = 0; load < loads(); load++) {
      const Spot at = spot(load);
      if (is_whole_chunk(window, at)) put(shared_byte(at), layout_.width, chunks.at[load]);
    }
#pragma unroll 1
    for (int byte = first_odd_byte(window); byte < bytes(window); byte += kEntry) {
      const Spot at{0, byte};
      put(shared_byte(at), kEntry, load_chunk(global_byte(window, at), kEntry));
    }
  }

  // Copies whole matrices back to global memory.
  BATCHGEMM_INLINE void store(const Window& window) const {
#pragma unroll
    for (int load = 0; load < loads(); load++) {
      const Spot at = spot(load);
      if (is_whole_chunk(window, at)) {
        store_chunk(global_byte(window, at), layout_.width, layout_.alignment,
                    load_chunk(shared_byte(at), layout_.width));
      }
    }
#pragma unroll 1
    for (int byte = first_odd_byte(window); byte < bytes(window); byte += kEntry) {
      const Spot at{0, byte};
      store_chunk(global_byte(window, at), kEntry, load_chunk(shared_byte(at), kEntry));
    }
  }

 private:
  static constexpr int kEntry = sizeof(T);

  // Where a chunk starts. In a dense window, the bytes count on through all slots from the first.
  struct Spot {
    int slot, byte;
  };

  struct Place {
    int i, j;
  };

  BATCHGEMM_INLINE int matrix_bytes() const { return length_ * lines_ * kEntry; }

  BATCHGEMM_INLINE int bytes(const Window& window) const { return window.slots * matrix_bytes(); }

  BATCHGEMM_INLINE bool is_dense() const { return layout_.access == kDense; }

  // Unless it is dense: the matrices that one load of the block covers, and the loads that one
  // needs.
  BATCHGEMM_INLINE int matrix_chunks() const { return matrix_bytes() / layout_.width; }
  BATCHGEMM_INLINE int abreast() const { return pieces() > 1 ? 1 : threads_ / matrix_chunks(); }
  BATCHGEMM_INLINE int pieces() const { return (matrix_chunks() - 1) / threads_ + 1; }

  // StageLayout.java counts them in the same way.
  BATCHGEMM_INLINE int loads() const {
    if (is_dense()) return (slots_ * matrix_bytes() - 1) / (threads_ * layout_.width) + 1;
    return ((slots_ - 1) / abreast() + 1) * pieces();
  }

  // A thread that is left over gets a spot beyond the window.
  BATCHGEMM_INLINE Spot spot(int load) const {
    const int thread = threadIdx.x;
    if (is_dense()) return {0, (load * threads_ + thread) * layout_.width};
    if (pieces() > 1)
      return {load / pieces(), (load % pieces() * threads_ + thread) * layout_.width};
    const int first = threadIdx.x / matrix_chunks(), chunk = threadIdx.x % matrix_chunks();
    return {load * abreast() + (first < abreast() ? first : slots_), chunk * layout_.width};
  }

  BATCHGEMM_INLINE bool is_whole_chunk(const Window& window, Spot at) const {
    const int byte = at.byte;
    if (is_dense()) return byte + layout_.width <= bytes(window);
    return at.slot < window.slots && (pieces() == 1 || byte < matrix_bytes());
  }

  // A dense batch can end inside a chunk, whose thread then moves the rest entry by entry. All
  // other threads get the window's end.
  BATCHGEMM_INLINE int first_odd_byte(const Window& window) const {
    if (matrix_bytes() % layout_.width == 0) return bytes(window);
    const unsigned chunk = static_cast<unsigned>(bytes(window)) / layout_.width;
    return chunk % threads_ == threadIdx.x ? chunk * layout_.width : bytes(window);
  }

  BATCHGEMM_INLINE Place place(unsigned byte) const {
    const int along = byte / kEntry % length_, across = byte / kEntry / length_;
    return layout_.by_rows ? Place{across, along} : Place{along, across};
  }

  BATCHGEMM_INLINE bool is_inside(const Window& window, int byte) const {
    if (extent_ == kWhole) return true;
    const Place at = place(byte);
    return at.i < window.rows && at.j < window.columns;
  }

  BATCHGEMM_INLINE char* global_byte(const Window& window, Spot at) const {
    const unsigned byte = at.byte;
    if (is_dense()) return operand_.address + window.matrix * matrix_bytes() + byte;
    if (layout_.packed) return reinterpret_cast<char*>(in_global(window, at.slot, 0, 0)) + byte;
    const Place entry = place(byte);
    return reinterpret_cast<char*>(in_global(window, at.slot, entry.i, entry.j)) + byte % kEntry;
  }

  BATCHGEMM_INLINE char* shared_byte(Spot at) const {
    const unsigned byte = at.byte;
    const unsigned padding = byte / (length_ * kEntry) * (layout_.pitch - length_) +
                             byte / matrix_bytes() * (layout_.slot_pitch - lines_ * layout_.pitch);
    const int scale = layout_.widened ? 2 : 1;
    T* const start = shared_ + scale * padding + scale * at.slot * layout_.slot_pitch;
    return reinterpret_cast<char*>(start) + scale * byte;
  }

  BATCHGEMM_INLINE void put(char* to, int width, const Chunk& chunk) const {
    if constexpr (kEntry == 2) {
      if (layout_.widened) {
        store_chunk(to, width == 16 ? 16 : 2 * width, as_floats(chunk.x, chunk.y));
        if (width == 16) store_chunk(to + 16, 16, as_floats(chunk.z, chunk.w));
        return;
      }
    }
    store_chunk(to, width, chunk);
  }

  // Converts the four 16-bit entries of two words.
  static BATCHGEMM_INLINE Chunk as_floats(unsigned first, unsigned second) {
    const auto low = [](unsigned word) {
      return __float_as_uint(Number<T>::widen({static_cast<unsigned short>(word)}));
    };
    return {low(first), low(first >> 16), low(second), low(second >> 16)};
  }

  const StageLayout layout_;
  const Operand operand_;
  const int extent_, threads_, slots_, length_, lines_;
  T* const shared_;
};

}  // namespace batchgemm
