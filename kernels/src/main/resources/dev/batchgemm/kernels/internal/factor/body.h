// What the body of a routine is made of. A body computes on a value type V: on a CPU a vector that
// holds the same entry of several matrices, and on a GPU one number. It is a class template over V
// and a Size, with
//
//   - a constexpr constructor (Size, Room<V>& kept, Room<V>& sides) that takes its matrices;
//   - operand(i), the matrix that operand i is copied to or from, in the order of
//   FactorRoutine.java;
//   - factor(), which uses what is in `kept` and returns a status;
//   - apply(), if it has right-hand sides. It changes only what is in `sides`, and may run any
//   number
//     of times after one factor(), so that a shared matrix is factored once.
//
// What one lane computes must not depend on the others: choose with `mask ? x : y`, and branch on
// any(mask) only to skip work that would change nothing. Whoever runs a body fills the results of a
// matrix whose status is not 0 with NaN.
//
// The includer has defined BATCHGEMM_BODY, BATCHGEMM_UNROLL, kStripWidth, Real<V>, multiply_add(),
// magnitude(), root(), any(), counting_number<V>(), to_bits(), from_bits<V>(), Ahead and
// fetch_some().
#pragma once

namespace batchgemm {
inline namespace BATCHGEMM_SET {
namespace factor {

// The codes of MatrixStatus.java.
enum MatrixStatus { kGood, kSingular, kNotPositiveDefinite, kNotSymmetric, kNotConverged };

template <class V>
BATCHGEMM_BODY V constant(double value) {
  return static_cast<Real<V>>(value) - V{};
}

template <class V>
BATCHGEMM_BODY V not_a_number() {
  return from_bits<V>(~to_bits(V{}) >> 1);
}

template <class V>
BATCHGEMM_BODY V larger(V x, V y) {
  return x > y ? x : y;
}

// Returns sum - x * y. Compilers fuse the negation only if y has no other use in the loop.
template <class V>
BATCHGEMM_BODY V minus_product(V sum, V x, V y) {
  return multiply_add(x, -y, sum);
}

// Row-major, with no gaps.
template <class V>
struct Matrix {
  V* first;
  int columns;

  BATCHGEMM_BODY V& operator()(int i, int j) const { return first[Index{i} * columns + j]; }
  BATCHGEMM_BODY V& operator[](int entry) const { return first[entry]; }
  BATCHGEMM_BODY Matrix from_column(int j) const { return {first + j, columns}; }
};

// Hands out working memory, whose content is undefined.
template <class V>
struct Room {
  V* start = nullptr;
  bool only_counts = true;
  int used = 0;

  constexpr BATCHGEMM_BODY Matrix<V> take(int rows, int columns = 1) {
    used += rows * columns;
    return {only_counts ? nullptr : start + (used - rows * columns), columns};
  }
};

// A few rows or columns that are worked on together, in registers.
template <int kCount>
struct Strip {
  static constexpr int kWidth = kCount;

  template <class Visit>
  BATCHGEMM_BODY void each(Visit visit) const {
    BATCHGEMM_UNROLL
    for (int i = 0; i < kWidth; i++) visit(i);
  }
};

// Covers a range by visit(Strip, start), with strips of kWidth and perhaps one that is narrower.
template <int kWidth, class Visit>
BATCHGEMM_BODY void cover(int from, int to, Visit visit) {
  for (; from + kWidth <= to; from += kWidth) visit(Strip<kWidth>{}, from);
  if constexpr (kWidth > 3) {
    if (to - from == 3) visit(Strip<3>{}, from);
  }
  if constexpr (kWidth > 2) {
    if (to - from == 2) visit(Strip<2>{}, from);
  }
  if constexpr (kWidth > 1) {
    if (to - from == 1) visit(Strip<1>{}, from);
  }
  static_assert(kWidth <= 4);
}

// A is m x n, and has r right-hand sides. FactorRoutine.java says what the options mean to each
// routine.
struct Shape {
  int m, n, r;
  int flags;
  double tolerance;
};

// A shape, of which the compiler knows the sizes that are not 0. Loops that go through it are then
// unrolled, so that small matrices stay in registers.
template <int kM = 0, int kN = kM, int kR = 0>
struct Size {
  static constexpr int kMost = kM > kN ? kM : kN;

  Shape shape;
  Ahead* ahead = nullptr;

  constexpr BATCHGEMM_BODY int m() const { return kM != 0 ? kM : shape.m; }
  constexpr BATCHGEMM_BODY int n() const { return kN != 0 ? kN : shape.n; }
  constexpr BATCHGEMM_BODY int r() const { return kR != 0 ? kR : shape.r; }

  // Visits from, from + 1 and so on, below `to`. The range lies within A's rows or columns.
  template <class Visit>
  BATCHGEMM_BODY void each(int from, int to, Visit visit) const {
    if constexpr (kMost == 0) {
      for (int i = from; i < to; i++) visit(i);
    } else {
      Strip<kMost>{}.each([&](int i) {
        if (i >= from && i < to) visit(i);
      });
    }
  }

  // The same range, from its end.
  template <class Visit>
  BATCHGEMM_BODY void each_down(int from, int to, Visit visit) const {
    if constexpr (kMost == 0) {
      for (int i = to - 1; i >= from; i--) visit(i);
    } else {
      each(kMost - to, kMost - from, [&](int i) { visit(kMost - 1 - i); });
    }
  }

  // The same range, as visit(Strip, start). A body calls this about once for each column, which
  // paces the prefetches.
  template <class Visit>
  BATCHGEMM_BODY void strips(int from, int to, Visit visit) const {
    if constexpr (kMost == 0 || kMost > kStripWidth) fetch_some(ahead);
    if constexpr (kMost == 0) {
      cover<kStripWidth>(from, to, visit);
    } else {
      each(from, to, [&](int i) { visit(Strip<1>{}, i); });
    }
  }

  // The right-hand sides, as visit(Strip, start).
  template <class Visit>
  BATCHGEMM_BODY void sides(Visit visit) const {
    if constexpr (kR != 0) {
      visit(Strip<kR>{}, 0);
    } else {
      cover<kMost == 0 ? kStripWidth : 1>(0, r(), visit);
    }
  }

  // Visits (i, j) of a matrix whose sides are no longer than A's.
  template <class Visit>
  BATCHGEMM_BODY void entries(int rows, int columns, Visit visit) const {
    each(0, rows, [&](int i) { each(0, columns, [&](int j) { visit(i, j); }); });
  }
};

}  // namespace factor
}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
