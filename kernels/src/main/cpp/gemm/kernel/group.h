// The inner loop of the sweep kernel: the sums of a few adjacent columns of C, with A read from the
// cache. It is unrolled along k and does not prefetch, so that it has few instructions to spare.
#pragma once

#include "gemm/kernel/kernels.h"
#include "gemm/kernel/line.h"
#include "gemm/kernel/rows.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

// The steps along k that share one move of the pointers into B.
constexpr int kGroupSteps = 4;

// Adds a column of A times a row of B. The shorter of the two waits in the registers.
template <class N, int kVectors, int kColumns, class Column, class Row>
BATCHGEMM_INLINE void add_products(Sum<N> (&sums)[kColumns][kVectors], Column column, Row row) {
  constexpr int kEntries = kColumns * N::kParts;
  constexpr bool kKeepsA = kVectors <= kEntries;
  constexpr int kKept = kKeepsA ? kVectors : kEntries, kPassing = kKeepsA ? kEntries : kVectors;
  Vector<typename N::Real> kept[kKept];
  BATCHGEMM_UNROLL
  for (int x = 0; x < kKept; x++) kept[x] = kKeepsA ? column(x) : row(x);
  BATCHGEMM_UNROLL
  for (int y = 0; y < kPassing; y++) {
    const auto passing = kKeepsA ? row(y) : column(y);
    BATCHGEMM_UNROLL
    for (int x = 0; x < kKept; x++) {
      const int v = kKeepsA ? x : y, e = kKeepsA ? y : x;
      sums[e / N::kParts][v].add(e % N::kParts, kKeepsA ? kept[x] : passing,
                                 kKeepsA ? passing : kept[x]);
    }
  }
}

// B has contiguous rows if it is kTransposedB, and else contiguous columns.
template <class N, bool kTransposedB>
class Group {
  using R = typename N::Real;

 public:
  BATCHGEMM_INLINE explicit Group(const Work<R>& work)
      : k_(work.k), lda_(work.a.column), ldb_(kTransposedB ? work.b.row : work.b.column) {}

  // How far apart the columns of B start.
  BATCHGEMM_INLINE Index b_column() const { return kTransposedB ? N::kParts : ldb_; }

  template <int kVectors, int kColumns, class Layout>
  BATCHGEMM_INLINE void add(Sum<N> (&sums)[kColumns][kVectors], const Layout& rows, const R* a,
                            const R* first_b) const {
    Line<R, kColumns, kTransposedB ? N::kParts : 0, kTransposedB ? kColumns : 1> b(first_b, ldb_);
    for (Index left = k_;; left -= kGroupSteps) {
      BATCHGEMM_UNROLL
      for (int l = 0; l < kGroupSteps; l++) {
        const int down = kTransposedB ? 0 : l * N::kParts;
        add_products<N>(
            sums, [&](int v) BATCHGEMM_LAMBDA { return rows.read(a, v); },
            [&](int e) BATCHGEMM_LAMBDA { return splat(b[e / N::kParts][down + e % N::kParts]); });
        if (__builtin_expect(left == l + 1, false)) return;
        move_on(a, lda_);
        if (kTransposedB) b.advance(ldb_);
      }
      if (!kTransposedB) b.advance(kGroupSteps * N::kParts);
    }
  }

 private:
  Index k_, lda_, ldb_;
};

// Prefetches the next A and B in equal shares, one before each of a matrix's groups.
template <class N>
class GroupLookahead {
  using R = typename N::Real;

  // Aiming at the next matrix is a lead already, so this part of the usual one is enough (square).
  static constexpr Index kLeadParts = 3;

 public:
  BATCHGEMM_INLINE GroupLookahead(const Work<R>& work, Index groups)
      : a_share_(divide_up(work.a.next * sizeof(R), groups)),
        b_share_(divide_up(work.b.next * sizeof(R), groups)),
        most_(work.a.ahead == 0 && work.b.ahead == 0 ? 0 : max(a_share_, b_share_)),
        a_ahead_(work.a.ahead / kLeadParts),
        b_ahead_(work.b.ahead / kLeadParts) {}

  BATCHGEMM_INLINE void aim(const R* next_a, const R* next_b) {
    a_ = reinterpret_cast<Index>(next_a) + a_ahead_;
    b_ = reinterpret_cast<Index>(next_b) + b_ahead_;
  }

  BATCHGEMM_INLINE void fetch_share() {
    for (Index at = 0; at < most_; move_on(at, kCacheLine)) {
      prefetch(a_ + at), prefetch(b_ + at);
    }
    a_ += a_share_, b_ += b_share_;
  }

 private:
  Index a_share_, b_share_, most_, a_ahead_, b_ahead_, a_ = 0, b_ = 0;
};

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
