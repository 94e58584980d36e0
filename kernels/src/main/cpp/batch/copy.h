// Copies between matrices of any strides and storage, and the dense column-major ones that kernels
// use. These prefetch as the operand's `ahead` says.
#pragma once

#include "batch/fixed.h"
#include "batch/transpose.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

// Whether the batch is the fastest axis, as in an array of order f.
template <class N, class S>
bool is_interleaved(const Matrices<S>& x, Index rows, Index columns) {
  return x.next == N::kParts && rows * columns > 1;
}

// The length of a run of numbers, at most a vector's, which may be kFixed at compile time.
template <class S, int kFixed = 0>
struct Length {
  Index numbers;

  BATCHGEMM_INLINE auto read(const S* from) const {
    if constexpr (kFixed > 0) {
      return read_fixed<kFixed>(from);
    } else {
      return BATCHGEMM_SET::read(from, numbers);
    }
  }

  template <class V>
  BATCHGEMM_INLINE void write(S* to, V x) const {
    if constexpr (kFixed > 0) {
      write_fixed<kFixed>(to, x);
    } else {
      BATCHGEMM_SET::write(to, x, numbers);
    }
  }
};

// Visits `count` matrices in column-major order, at most a vector at a time, as
// visit(address, position in a dense copy, Length).
template <class N, class S, class Visit>
BATCHGEMM_INLINE void for_each_vector(const Matrices<S> x, Index rows, Index columns, Index count,
                                      Visit visit) {
  constexpr Index kWidth = kLanes<typename N::Real>;
  // Axes that continue a contiguous run are merged into it.
  Index run = N::kParts;
  const auto merge = [&run](Index& size, Index stride) {
    if (size > 1 && stride != run) return false;
    run *= size;
    size = 1;
    return true;
  };
  if (merge(rows, x.row) && merge(columns, x.column) && x.list == nullptr) merge(count, x.next);
  const auto for_each_run = [&](auto visit_run) BATCHGEMM_LAMBDA {
    Index position = 0;
    if (rows * columns == 1) {
      for (Index p = 0; p < count; p++, position += run) visit_run(x.at(p), position);
      return;
    }
    const Index lines = rows == 1 ? 1 : columns, runs = rows == 1 ? columns : rows;
    const Index step = rows == 1 ? x.column : x.row;
    for (Index p = 0; p < count; p++) {
      S* line = x.at(p);
      for (Index j = lines; j > 0; j--, line += x.column) {
        S* start = line;
        for (Index i = runs; i > 0; i--, start += step, position += run) visit_run(start, position);
      }
    }
  };
  if constexpr (!kIsNarrow<S>) {
    if (run == N::kParts) {
      for_each_run([&](S* start, Index position) BATCHGEMM_LAMBDA {
        fetch_past(start, x.ahead);
        visit(start, position, Length<S, N::kParts>{run});
      });
      return;
    }
  }
  const Index whole = (run - 1) / kWidth * kWidth;
  const Length<S> full{kWidth}, rest{run - whole};
  for_each_run([&](S* start, Index position) BATCHGEMM_LAMBDA {
    for (Index l = 0; l < whole; l += kWidth) {
      fetch_past(start + l, x.ahead);
      visit(start + l, position + l, full);
    }
    fetch_past(start + run - 1, x.ahead);
    visit(start + whole, position + whole, rest);
  });
}

// Visits interleaved matrices in squares of a vector's worth of entries of as many matrices, as
// visit(start, offsets of the entries, entries, position in a dense copy, matrices). The last
// entries come first, so that in a dense copy their square may overrun into the next matrix.
template <class N, class S, class Visit>
BATCHGEMM_INLINE void for_each_square(const Matrices<S> x, Index rows, Index columns, Index count,
                                      Visit visit) {
  constexpr Index kSide = N::kPerVector;
  const Index size = rows * columns;
  Index i = rows - 1, j = columns - 1;
  for (Index first = (size - 1) / kSide * kSide; first >= 0; first -= kSide) {
    const Index entries = min(kSide, size - first);
    Index offsets[kSide] = {};
    for (Index e = entries - 1; e >= 0; e--) {
      offsets[e] = i * x.row + j * x.column;
      if (--i < 0) i = rows - 1, j--;
    }
    Index p = 0;
    for (; p + kSide <= count; p += kSide)
      visit(x.at(p), offsets, entries, (p * size + first) * N::kParts, kSide);
    if (p < count) visit(x.at(p), offsets, entries, (p * size + first) * N::kParts, count - p);
  }
}

// Whether a square whose entries fill only one part is turned there, by a third of the shuffles.
template <class N, class S>
constexpr bool kTurnsParts = kVectorBytes == 32 && sizeof(S) == 4 && N::kParts == 1;

// Makes a dense copy. Up to a vector past its end is overwritten.
template <class N, class S, class R = typename N::Real>
BATCHGEMM_APART void gather(const Matrices<S>& from, R* to, Index rows, Index columns,
                            Index count) {
  if (!is_interleaved<N>(from, rows, columns) || count == 1) {
    return for_each_vector<N>(from, rows, columns, count,
                              [to](const S* x, Index position, auto length)
                                  BATCHGEMM_LAMBDA { store(to + position, length.read(x)); });
  }
  const Index next = rows * columns * N::kParts, ahead = from.ahead;
  for_each_square<N>(from, rows, columns, count,
                     [=](const S* x, const Index* offsets, Index entries, Index position,
                         Index matrices) BATCHGEMM_LAMBDA {
                       const auto turn = [&](auto side) BATCHGEMM_LAMBDA {
                         constexpr int kSide = decltype(side)::value;
                         Vector<R> square[kSide] = {};
                         BATCHGEMM_UNROLL
                         for (int e = 0; e < kSide; e++) {
                           fetch_past(x + offsets[e], ahead);
                           square[e] = read(x + offsets[e], matrices * N::kParts);
                           if (e + 1 == entries) break;
                         }
                         transpose_square<N>(square);
                         R* matrix = to + position;
                         BATCHGEMM_UNROLL
                         for (int p = 0; p < N::kPerVector; p++, move_on(matrix, next)) {
                           kSide == N::kPerVector
                               ? store(matrix, square[p % kSide])
                               : store_part(matrix, square[p % kSide], p / kSide);
                           if (p + 1 == matrices) break;
                         }
                       };
                       if constexpr (kTurnsParts<N, S>) {
                         if (entries <= kPartEntries<N>)
                           return turn(std::integral_constant<int, kPartEntries<N>>{});
                       }
                       turn(std::integral_constant<int, N::kPerVector>{});
                     });
}

// The reverse, which reads up to a vector past the end. Each vector is stored as
// finish(vector, function that loads what it replaces).
template <class N, class S, class Finish, class R = typename N::Real>
BATCHGEMM_APART void scatter(const R* from, const Matrices<S>& to, Index rows, Index columns,
                             Index count, const Finish finish) {
  if (!is_interleaved<N>(to, rows, columns) || count == 1) {
    return for_each_vector<N>(
        to, rows, columns, count, [=](S* x, Index position, auto length) BATCHGEMM_LAMBDA {
          length.write(x, finish(load(from + position), [=] { return length.read(x); }));
        });
  }
  const Index next = rows * columns * N::kParts, ahead = to.ahead;
  for_each_square<N>(to, rows, columns, count,
                     [=](S* x, const Index* offsets, Index entries, Index position, Index matrices)
                         BATCHGEMM_LAMBDA {
                           const auto put = [&](const auto& square) BATCHGEMM_LAMBDA {
                             const Length<S> length{matrices * N::kParts};
                             BATCHGEMM_UNROLL
                             for (int e = 0; e < int{sizeof square / kVectorBytes}; e++) {
                               S* const at = x + offsets[e];
                               fetch_past(at, ahead);
                               length.write(at, finish(square[e], [=] { return length.read(at); }));
                               if (e + 1 == entries) break;
                             }
                           };
                           const R* matrix = from + position;
                           if constexpr (kTurnsParts<N, S>) {
                             if (entries <= kPartEntries<N> && matrices == N::kPerVector) {
                               Vector<R> some[kPartEntries<N>];
                               read_columns<N, kPartEntries<N>>(
                                   some, [&](int p) BATCHGEMM_LAMBDA { return matrix + p * next; });
                               return put(some);
                             }
                           }
                           Vector<R> square[N::kPerVector] = {};
                           BATCHGEMM_UNROLL
                           for (int p = 0; p < N::kPerVector; p++, move_on(matrix, next)) {
                             square[p] = load(matrix);
                             if (p + 1 == matrices) break;
                           }
                           transpose_square<N>(square);
                           put(square);
                         });
}

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
