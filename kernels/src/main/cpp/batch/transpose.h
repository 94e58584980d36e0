// Turns matrices with contiguous rows into matrices with contiguous columns, in registers. The
// matrices are stacked into one tall one, so that rows which do not fill a vector waste nothing.
#pragma once

#include "batch/matrices.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

// Takes runs of kRun lanes from two vectors in turn, out of the lower (0) or upper (1) half of each
// part.
template <class R, int kRun, int kHalf>
struct Interleave {
  static constexpr int source(int lane) {
    const int within = lane % kPartLanes<R>, run = within / kRun;
    return lane - within + kHalf * kPartLanes<R> / 2 + run / 2 * kRun + lane % kRun +
           run % 2 * kLanes<R>;
  }
};

// Reads `height` rows that lie `stride` apart. The rest of the square is 0.
template <class N, class R = typename N::Real>
BATCHGEMM_INLINE void read_square(Vector<R> (&square)[N::kPerVector], const R* row, Index stride,
                                  Index height, Mask<R> mask, Index distance) {
  BATCHGEMM_UNROLL
  for (int r = 0; r < N::kPerVector; r++) square[r] = Vector<R>{};
  BATCHGEMM_UNROLL
  for (int r = 0; r < N::kPerVector; r++, move_on(row, stride)) {
    fetch_past(row, distance);
    square[r] = load(row, mask);
    if (r + 1 == height) break;
  }
}

// Transposes a square of entries or, given as few rows as a part has entries, the square in each
// part. Each round pairs the rows that are kApart apart.
template <class N, int kApart = 1, int kSide, class R = typename N::Real>
BATCHGEMM_INLINE void transpose_square(Vector<R> (&rows)[kSide]) {
  if constexpr (kApart < kSide) {
    constexpr int kRun = kApart * N::kParts;
    Vector<R> next[kSide];
    BATCHGEMM_UNROLL
    for (int pair = 0; pair < kSide / 2; pair++) {
      const int group = pair / kApart * 2 * kApart, i = pair % kApart;
      const Vector<R> x = rows[group + i], y = rows[group + i + kApart];
      if constexpr (kRun < kPartLanes<R>) {
        next[group + 2 * i] = shuffle<Interleave<R, kRun, 0>>(x, y);
        next[group + 2 * i + 1] = shuffle<Interleave<R, kRun, 1>>(x, y);
      } else {
        next[group + i] = shuffle<EveryOther<kPartLanes<R>, 0>>(x, y);
        next[group + i + kApart] = shuffle<EveryOther<kPartLanes<R>, 1>>(x, y);
      }
    }
    BATCHGEMM_UNROLL
    for (int i = 0; i < kSide; i++) rows[i] = next[i];
    transpose_square<N, 2 * kApart>(rows);
  }
}

// The entries in a part.
template <class N>
constexpr int kPartEntries = 16 / N::kBytes;

// Reads kCount entries from each row(0), row(1) and so on, into the vectors of those columns. The
// loads put each part in its place, so that only shuffles within parts remain.
template <class N, int kCount, class Row, class R = typename N::Real>
BATCHGEMM_INLINE void read_columns(Vector<R> (&columns)[kPartEntries<N>], Row row) {
  BATCHGEMM_UNROLL
  for (int i = 0; i < kPartEntries<N>; i++) {
    columns[i] = join_parts<R>([&](int part) BATCHGEMM_LAMBDA {
      return load_part<R, kCount * N::kParts>(row(part * kPartEntries<N> + i));
    });
  }
  transpose_square<N>(columns);
}

// Where transpose() leaves `count` matrices. Columns are whole vectors apart and, so that a tall
// stack spreads over the cache's sets, an odd number of them.
template <class N, class R = typename N::Real>
Matrices<R> stacked(R* start, Index rows, Index count) {
  const Index above = divide_up((count - 1) * rows, N::kPerVector);  // The last may start anywhere.
  const Index vectors = (above + divide_up(rows, N::kPerVector)) | (count > 1);
  return {reinterpret_cast<Index>(start), nullptr, N::kParts, vectors * kLanes<R>,
          rows * N::kParts};
}

// The fewest matrices whose stack leaves at most an eighth of its vectors empty.
template <class N>
Index stack_round(Index rows) {
  Index count = 1;
  if (rows > 2 * N::kPerVector) return count;  // Several would crowd L1.
  while (8 * count * rows < 7 * divide_up(count * rows, N::kPerVector) * N::kPerVector) count++;
  return count;
}

// Transposes `height` rows that lie `stride` apart. Up to a vector below them is overwritten.
template <class N, class R = typename N::Real>
BATCHGEMM_APART void transpose_rows(const R* from, Index stride, Index height, Index columns, R* to,
                                    Index to_stride, Index distance) {
  for (Index i = 0; i < height; i += N::kPerVector) {
    for (Index j = 0; j < columns; j += N::kPerVector) {
      const Index width = min(N::kPerVector, columns - j);
      const Mask<R> mask = first<R>(width * N::kParts);
      Vector<R> square[N::kPerVector];
      const R* const corner = from + i * stride + j * N::kParts;
      height - i >= N::kPerVector
          ? read_square<N>(square, corner, stride, N::kPerVector, mask, distance)
          : read_square<N>(square, corner, stride, height - i, mask, distance);
      transpose_square<N>(square);
      R* column = to + i * N::kParts + j * to_stride;
      BATCHGEMM_UNROLL
      for (int r = 0; r < N::kPerVector; r++, move_on(column, to_stride)) {
        store(column, square[r]);
        if (r + 1 == width) break;
      }
    }
  }
}

// `to` is stacked().
template <class N, class R = typename N::Real>
BATCHGEMM_INLINE void transpose(const Matrices<R>& from, const Matrices<R>& to, Index rows,
                                Index columns, Index count) {
  const bool is_stacked = from.list == nullptr && from.next == rows * from.row;
  const Index step = is_stacked ? count : 1;
  for (Index p = 0; p < count; p += step) {
    transpose_rows<N>(from.at(p), from.row, step * rows, columns, to.at(p), to.column, from.ahead);
  }
}

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
