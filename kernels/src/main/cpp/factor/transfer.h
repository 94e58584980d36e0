// Moves matrices between memory and lanes, where vector (i, j) holds that entry of a group of them.
#pragma once

#include "batch/element.h"
#include "batch/transpose.h"
#include "factor/job.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {
namespace factor {

// Where the matrices of a block lie in memory. A last group that is not full repeats its last one.
struct Spread {
  Index address;
  const Index* offsets;  // Bytes from the address, for each lane of each group.
  int groups;
  bool is_interleaved;  // Each lane's entry follows that of the lane before.
};

// An operand's entries as equal runs, which are contiguous in memory.
struct Runs {
  int count, length;
  Index bytes_apart;
  int run_step, entry_step;  // Among the vectors, which are row-major.

  static Runs of(const FactorOperand& x, Index bytes) {
    const int rows = static_cast<int>(x.rows), columns = static_cast<int>(x.columns);
    const bool rows_are_runs = columns == 1 || x.column_stride == 1;
    if (rows_are_runs && (rows == 1 || x.row_stride == columns))
      return {1, rows * columns, 0, 0, 1};
    if (x.column_stride == 1) return {rows, columns, x.row_stride * bytes, columns, 1};
    if (x.row_stride == 1) return {columns, rows, x.column_stride * bytes, 1, columns};
    return {};
  }
};

template <class R, bool kIsLoad>
class Transfer {
  using V = Vector<R>;

  static constexpr int kWidth = kLanes<R>, kPart = kPartLanes<R>;

 public:
  // The vectors of each group start `step` after those of the one before.
  static void run(Type type, const FactorOperand& x, const Spread& spread, V* vectors, int step) {
    if (x.is_integer) return by_entries<std::int32_t>(x, spread, vectors, step);
    if constexpr (sizeof(R) == 4) {
      if (type == Type::kHalf) return by_entries<Half>(x, spread, vectors, step);
      if (type == Type::kBfloat16) return by_entries<Bfloat16>(x, spread, vectors, step);
    }
    const Runs runs = Runs::of(x, sizeof(R));
    if (spread.is_interleaved || runs.length < 2) return by_entries<R>(x, spread, vectors, step);
    if constexpr (kPart > 2) {
      if (runs.length == 2) return by_runs<2>(runs, spread, vectors, step);
      if (runs.length == 3) return by_runs<3>(runs, spread, vectors, step);
    }
    // Larger squares, with the addresses of their lanes, outgrow the registers.
    if constexpr (kWidth == 4) {
      if (runs.length >= kWidth) return by_runs<kWidth>(runs, spread, vectors, step);
    }
    by_runs<kPart>(runs, spread, vectors, step);
  }

  // Moves one group of matrices, of kLength entries each, that follow one another without gaps.
  template <int kLength>
  static BATCHGEMM_INLINE void dense(R* first, V* vectors) {
    if constexpr (kLength == 1) {
      kIsLoad ? void(*vectors = load(first)) : store(first, *vectors);
    } else {
      Index lanes[kWidth];
      BATCHGEMM_UNROLL
      for (int lane = 0; lane < kWidth; lane++) lanes[lane] = lane * kLength * sizeof(R);
      constexpr int kSquares = kLength / kWidth * kWidth;
      BATCHGEMM_UNROLL
      for (int j = 0; j < kSquares; j += kWidth) {
        piece<kWidth>(reinterpret_cast<char*>(first + j), lanes, vectors + j, 1);
      }
      BATCHGEMM_UNROLL
      for (int j = kSquares; j < kLength; j += kPart) {
        const Index at = min(j, kLength - kPart);
        piece<kPart>(reinterpret_cast<char*>(first + at), lanes, vectors + at, 1);
      }
    }
  }

 private:
  // Takes kCount entries of each matrix at a time. The last piece of a run overlaps the one before.
  template <int kCount>
  static BATCHGEMM_APART void by_runs(const Runs runs, const Spread spread, V* vectors, int step) {
    const Index* offsets = spread.offsets;
    const Index last = runs.length - kCount, entry_step = runs.entry_step;
    for (int g = 0; g < spread.groups; g++, offsets += kWidth, vectors += step) {
      Index lanes[kWidth];
      BATCHGEMM_UNROLL
      for (int lane = 0; lane < kWidth; lane++) lanes[lane] = offsets[lane];
      for (int run = 0; run < runs.count; run++) {
        char* const start = reinterpret_cast<char*>(spread.address + run * runs.bytes_apart);
        V* const first = vectors + run * runs.run_step;
        for (Index j = 0; j < last; j += kCount) {
          piece<kCount>(start + j * sizeof(R), lanes, first + j * entry_step, entry_step);
        }
        piece<kCount>(start + last * sizeof(R), lanes, first + last * entry_step, entry_step);
      }
    }
  }

  template <int kCount>
  static BATCHGEMM_INLINE void piece(char* start, const Index (&lanes)[kWidth], V* vectors,
                                     Index step) {
    if constexpr (kCount > kPart) {
      by_vectors(start, lanes, vectors, step);
    } else {
      by_parts<kCount>(start, lanes, vectors, step);
    }
  }

  // Takes a whole vector of each matrix, which needs the fewest loads and stores.
  static BATCHGEMM_INLINE void by_vectors(char* start, const Index (&lanes)[kWidth], V* vectors,
                                          Index step) {
    const auto at = [&](int i) BATCHGEMM_LAMBDA { return reinterpret_cast<R*>(start + lanes[i]); };
    V square[kWidth];
    BATCHGEMM_UNROLL
    for (int i = 0; i < kWidth; i++) square[i] = kIsLoad ? load(at(i)) : vectors[i * step];
    transpose_square<Number<R, 1>>(square);
    BATCHGEMM_UNROLL
    for (int i = 0; i < kWidth; i++) {
      kIsLoad ? void(vectors[i * step] = square[i]) : store(at(i), square[i]);
    }
  }

  template <int kCount>
  static BATCHGEMM_INLINE void by_parts(char* start, const Index (&lanes)[kWidth], V* vectors,
                                        Index step) {
    const auto at = [&](int i) BATCHGEMM_LAMBDA { return reinterpret_cast<R*>(start + lanes[i]); };
    V square[kPart] = {};
    if constexpr (kIsLoad) read_columns<Number<R, 1>, kCount>(square, at);
    BATCHGEMM_UNROLL
    for (int i = 0; i < kCount; i++)
      kIsLoad ? vectors[i * step] = square[i] : square[i] = vectors[i * step];
    if constexpr (!kIsLoad) {
      transpose_square<Number<R, 1>>(square);
      BATCHGEMM_UNROLL
      for (int lane = 0; lane < kWidth; lane++)
        store_part<R, kCount>(at(lane), square[lane % kPart], lane / kPart);
    }
  }

  // For any strides and any stored type.
  template <class S>
  static BATCHGEMM_APART void by_entries(const FactorOperand x, const Spread spread, V* vectors,
                                         int step) {
    for (int g = 0; g < spread.groups; g++) {
      const Index* const lanes = spread.offsets + g * kWidth;
      V* vector = vectors + g * step;
      for (Index i = 0; i < x.rows; i++) {
        for (Index j = 0; j < x.columns; j++, vector++) {
          const Index offset = (i * x.row_stride + j * x.column_stride) * Index{sizeof(S)};
          entry<S>(spread.address + offset, lanes, spread.is_interleaved, *vector);
        }
      }
    }
  }

  template <class S>
  static BATCHGEMM_INLINE void entry(Index address, const Index* lanes, bool is_interleaved,
                                     V& vector) {
    const auto at = [&](int lane) { return reinterpret_cast<S*>(address + lanes[lane]); };
    if constexpr (std::is_same_v<S, std::int32_t>) {
      for (int lane = 0; lane < kWidth; lane++) {
        if constexpr (kIsLoad) {
          vector[lane] = static_cast<R>(*at(lane));
        } else {
          // Threads that share a matrix write the same status to the same place.
          const R value = vector[lane];
          __atomic_store_n(at(lane), value == value ? static_cast<S>(value) : 0, __ATOMIC_RELAXED);
        }
      }
    } else if (is_interleaved) {
      kIsLoad ? void(vector = read(at(0), kWidth)) : write(at(0), vector, kWidth);
    } else {
      S packed[kWidth];
      if constexpr (!kIsLoad) write(packed, vector, kWidth);
      BATCHGEMM_UNROLL
      for (int lane = 0; lane < kWidth; lane++) {
        kIsLoad ? packed[lane] = *at(lane) : *at(lane) = packed[lane];
      }
      if constexpr (kIsLoad) vector = read(packed, kWidth);
    }
  }
};

}  // namespace factor
}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
