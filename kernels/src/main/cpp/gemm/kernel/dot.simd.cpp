// The dot kernel, for a C of one or two columns, or many such that are joined: vectors run along k,
// and the sums of several rows are folded into one vector at the end. It needs the rows of A and
// the columns of B to be contiguous. It sums in another order than the other kernels, so only
// Job::by_dots chooses it.

// VARIANTS Float Double ComplexFloat ComplexDouble

#include "batch/transpose.h"
#include "gemm/kernel/kernels.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

// The same as EveryOther within each 16-byte part, where shuffles are cheapest.
template <class R, int kRun, int kOdd>
struct EveryOtherInPart {
  static constexpr int source(int lane) {
    const int within = lane % kPartLanes<R>, from = EveryOther<kRun, kOdd>::source(within);
    return lane - within + from % kPartLanes<R> + from / kPartLanes<R> * kLanes<R>;
  }
};

// Adds neighbouring entries, round after round, until entry r is the sum of all of rows[r].
template <class N, int kCount, int kWidth = N::kPerVector, class V>
BATCHGEMM_INLINE V fold(V* rows) {
  using R [[maybe_unused]] = typename N::Real;
  if constexpr (kWidth == 1) {
    return rows[0];
  } else {
    BATCHGEMM_UNROLL
    for (int r = 0; r < (kCount + 1) / 2; r++) {
      const V x = rows[2 * r], y = rows[kCount > 1 ? 2 * r + 1 : 0];
      if constexpr (N::kPerVector / kWidth * N::kParts < kPartLanes<R>) {
        rows[r] = shuffle<EveryOtherInPart<R, N::kParts, 0>>(x, y) +
                  shuffle<EveryOtherInPart<R, N::kParts, 1>>(x, y);
      } else {
        rows[r] = shuffle<EveryOther<kPartLanes<R>, 0>>(x, y) +
                  shuffle<EveryOther<kPartLanes<R>, 1>>(x, y);
      }
    }
    return fold<N, (kCount + 1) / 2, kWidth / 2>(rows);
  }
}

// The steps along k: whole vectors, and a last one under a mask.
template <class N, class R = typename N::Real>
class Depth {
 public:
  BATCHGEMM_INLINE explicit Depth(Index k)
      : whole_((k - 1) / N::kPerVector * kLanes<R>), rest_(first<R>(k * N::kParts - whole_)) {}

  // Calls step(where it starts, a function that loads its vector from an address).
  template <class Step>
  BATCHGEMM_INLINE void for_each(Step step) const {
    for (Index l = 0; l < whole_; l += kLanes<R>) step(l, [](const R* x) { return load(x); });
    step(whole_, [rest = rest_](const R* x) { return load(x, rest); });
  }

 private:
  Index whole_;
  Mask<R> rest_;
};

// The vector whose entry r is the total of sums[r].
template <class N, int kCount, class V = Vector<typename N::Real>>
BATCHGEMM_INLINE V totals(const Sum<N> (&sums)[kCount], const Joiner<N>& join) {
  V joined[kCount];
  BATCHGEMM_UNROLL
  for (int r = 0; r < kCount; r++) joined[r] = join(sums[r]);
  return fold<N, kCount>(joined);
}

// Takes kRows rows at a time, a power of two.
template <class N, int kRows, class R = typename N::Real>
void dot_kernel(const Work<R>& work) {
  const Depth<N> depth(work.k);
  const Index a_ahead = work.a.ahead, b_ahead = work.b.ahead, a_row = work.a.row;
  const Joiner<N> join(work.factors);
  const Scaling scaling = work.factors.scaling;

  const auto compute = [&](const R* a, const R* b, R* c, Index rows) BATCHGEMM_LAMBDA {
    Sum<N> sums[kRows] = {};
    depth.for_each([&](Index l, auto load_at) BATCHGEMM_LAMBDA {
      fetch_past(b + l, b_ahead);
      const Vector<R> column = load_at(b + l);
      const R* row = a + l;
      BATCHGEMM_UNROLL
      for (int r = 0; r < kRows; r++, move_on(row, a_row)) {
        if (r > 0 && r == rows) break;
        fetch_past(row, a_ahead);
        sums[r].add(load_at(row), column);
      }
    });
    const Vector<R> result = totals(sums, join);
    const Mask<R> mask = first<R>(rows * N::kParts);
    fetch_past(c, work.c.ahead);
    with_scaler<N>(scaling, work.factors, [&](auto scale) BATCHGEMM_LAMBDA {
      store(c, scale(result, [&] { return load(c, mask); }), mask);
    });
  };

  Walk<R> walk(work, 0, 0, 1);
  for (Index p = 0;; walk.advance(p)) {
    if (kRows == 1 && work.m * work.n == 1) {
      compute(walk.a, walk.b, walk.c, 1);
    } else {
      for (Index j = 0; j < work.n; j++) {
        for (Index i = 0; i < work.m; i += kRows) {
          compute(walk.a + i * a_row, walk.b + j * work.b.column,
                  walk.c + i * N::kParts + j * work.c.column, min(kRows, work.m - i));
        }
      }
    }
    if (++p == work.count) break;
  }
}

// For single dot products whose results are adjacent. Those of a few are folded together, as rows
// are.
template <class N, class R = typename N::Real>
void dot_batch_kernel(const Work<R>& work) {
  constexpr int kCount = min(8, N::kPerVector);
  const Depth<N> depth(work.k);
  const Index a_next = work.a.next, b_next = work.b.next;
  const Index a_ahead = work.a.ahead, b_ahead = work.b.ahead, c_ahead = work.c.ahead;
  const Joiner<N> join(work.factors);
  const Scaling scaling = work.factors.scaling;
  const R *a = work.a.at(0), *b = work.b.at(0);
  R* c = work.c.at(0);
  const Index done = work.count / kCount * kCount;
  for (Index left = done; left > 0; left -= kCount, c += kCount * N::kParts) {
    Sum<N> sums[kCount] = {};
    depth.for_each([&](Index l, auto load_at) BATCHGEMM_LAMBDA {
      const R *x = a + l, *y = b + l;
      BATCHGEMM_UNROLL
      for (int p = 0; p < kCount; p++, move_on(x, a_next), move_on(y, b_next)) {
        fetch_past(x, a_ahead), fetch_past(y, b_ahead);
        sums[p].add(load_at(x), load_at(y));
      }
    });
    a += kCount * a_next, b += kCount * b_next;
    const Vector<R> result = totals(sums, join);
    fetch_past(c, c_ahead);
    with_scaler<N>(scaling, work.factors, [&](auto scale) BATCHGEMM_LAMBDA {
      write(c, scale(result, [&] { return read(c, kCount * N::kParts); }), kCount * N::kParts);
    });
  }
  if (done < work.count) dot_kernel<N, 1>(work.part(done, work.count));
}

// For many columns: a block of C at a time, whose last rows and columns are repeated at the edges.
template <class N, class R = typename N::Real>
void dot_block_kernel(const Work<R>& work) {
  constexpr int kRows = min(4, N::kPerVector),
                kColumns = (kRegisters - 4) / (4 * N::kParts) / (kRegisters / 16);
  const Index ahead = kRows * work.a.row * sizeof(R);
  const Depth<N> depth(work.k);
  const Joiner<N> join(work.factors);
  const Scaler<N, Scaling::kGeneral> scale(work.factors);
  for (Index p = 0; p < work.count; p++) {
    for (Index i = 0; i < work.m; i += kRows) {
      const Mask<R> mask = first<R>(min(kRows, work.m - i) * N::kParts);
      const R *rows[kRows], *columns[kColumns];
      BATCHGEMM_UNROLL
      for (int r = 0; r < kRows; r++) rows[r] = work.a.at(p) + min(i + r, work.m - 1) * work.a.row;
      for (Index j = 0; j < work.n; j += kColumns) {
        BATCHGEMM_UNROLL
        for (int c = 0; c < kColumns; c++)
          columns[c] = work.b.at(p) + min(j + c, work.n - 1) * work.b.column;
        // Each block prefetches one of the next rows of A.
        const R* const coming = rows[0] + j / kColumns % kRows * work.a.row;
        Sum<N> sums[kColumns][kRows] = {};
        depth.for_each([&](Index l, auto load_at) BATCHGEMM_LAMBDA {
          fetch_past(coming + l, ahead);
          Vector<R> b[kColumns];
          BATCHGEMM_UNROLL
          for (int c = 0; c < kColumns; c++) b[c] = load_at(columns[c] + l);
          BATCHGEMM_UNROLL
          for (int r = 0; r < kRows; r++) {
            Vector<R> a = load_at(rows[r] + l);
            BATCHGEMM_UNROLL
            for (int c = 0; c < kColumns; c++) sums[c][r].add(a, b[c]);
          }
        });
        BATCHGEMM_UNROLL
        for (int c = 0; c < kColumns; c++) {
          if (c > 0 && j + c == work.n) break;
          R* const to = work.c.at(p) + i * N::kParts + (j + c) * work.c.column;
          store(to, scale(totals(sums[c], join), [&] { return load(to, mask); }), mask);
        }
      }
    }
  }
}

template <class N, int kRows, class R>
ColumnKernel<R> dot_kernel_for(const Work<R>& work) {
  if constexpr (kRows > 1) {
    if (work.m <= kRows / 2) return dot_kernel_for<N, kRows / 2>(work);
  }
  return dot_kernel<N, kRows>;
}

template <class N, class R>
ColumnKernel<R> choose_dot(const Work<R>& work) {
  if (work.m * work.n == 1 && work.c.next == N::kParts && !work.is_listed())
    return dot_batch_kernel<N>;
  if (work.n > 2 && work.m > 2 && work.k > 4 * N::kPerVector) return dot_block_kernel<N>;
  return dot_kernel_for<N, min(8, N::kPerVector)>(work);
}

template ColumnKernel<UnitReal> choose_dot<Unit>(const Work<UnitReal>&);

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
