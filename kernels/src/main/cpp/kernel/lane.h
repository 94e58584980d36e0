// The lane kernel, for matrices whose columns would leave most of a vector empty. One vector holds
// several columns of C, or several whole matrices, laid out as in memory; permutes bring each lane
// its entries of A and B. The permutes come from the strides, so transposed, padded and shared
// operands run the same code as dense ones.
#pragma once

#include "work.h"

namespace batchgemm {
namespace {

// The largest k. The kernel keeps k columns of A and k permutations in registers.
template <class N>
constexpr int kLaneDepth = kRegisters / 4 / N::kParts;

// The elements that one load reads, out of one vector's width or, if it is wide, two.
template <class R>
struct Window {
  Mask<R> low, high;
};

template <class R, bool kWide>
class Loaded {
 public:
  Loaded() = default;

  template <class S>
  BATCHGEMM_INLINE Loaded(const S* from, Window<R> window) : low_(read_lanes(from, window.low)) {
    if constexpr (kWide) high_ = read_lanes(from + kLanes<R>, window.high);
  }

  BATCHGEMM_INLINE Vector<R> operator[](Vector<Lane<R>> lanes) const {
    return kWide ? permute(low_, high_, lanes) : permute(low_, lanes);
  }

 private:
  Vector<R> low_, high_{};
};

// One step of the kernel: `matrices` matrices, in `vectors` vectors of `columns` columns.
template <class R>
struct LaneStep {
  Index matrices, vectors, columns;
  // For each column of A, and each part of each row of B: where in the window a lane finds it.
  Vector<Lane<R>> from_a[kLaneDepth<Number<R, 1>>], from_b[kLaneDepth<Number<R, 1>>];
  Window<R> a, b, last_b;
  Mask<R> c, last_c;
};

// A step of one vector, or with wide windows, has all of its A in one window; others, a column of
// it.
constexpr bool has_whole_a(Index vectors, bool wide) { return vectors == 1 || wide; }

// The most vectors in a step with wide windows, whose permutes cost more.
constexpr int kWideVectors = 2;

// The most vectors in an unrolled step, and in a round of such steps.
constexpr int kLaneVectors = 4;

// Lays out the columns of a step's A as its C is laid out. `fetch` is told of every load.
template <int kDepth, bool kWide, bool kWholeA, class R, class S, class Fetch>
BATCHGEMM_INLINE void spread(Vector<R> (&columns)[kDepth], const S* a, Index lda,
                             const LaneStep<R>& step, Fetch fetch) {
  Loaded<R, kWide> entries(a, step.a);
  fetch(a);
  BATCHGEMM_UNROLL
  for (int l = 0; l < kDepth; l++) {
    if (!kWholeA && l > 0) {
      move_on(a, lda);
      entries = {a, step.a};
      fetch(a);
    }
    columns[l] = entries[step.from_a[kWholeA ? l : 0]];
  }
}

template <class N, int kDepth, bool kWide, class R>
BATCHGEMM_INLINE Sum<N> multiply(const Vector<R> (&columns)[kDepth], Loaded<R, kWide> b,
                                 const LaneStep<R>& step) {
  Sum<N> sum{};
  BATCHGEMM_UNROLL
  for (int l = 0; l < kDepth; l++) {
    BATCHGEMM_UNROLL
    for (int part = 0; part < N::kParts; part++) {
      sum.add(part, columns[l], b[step.from_b[l * N::kParts + part]]);
    }
  }
  return sum;
}

// The operand, if any, that is one matrix for the whole batch, and so is permuted only once.
enum class Shared { kNone, kA, kB };

// The form for evenly spaced matrices and steps of kVectors vectors: so little work that every
// instruction counts. It prefetches a fixed distance past its own pointers.
//
// A load waits for an earlier store to the same offset within any page, and a masked store counts
// with its whole width. So stores come after a whole round, and the last one, which reaches into
// the next round, is held back until that has been loaded.
template <class N, class S, int kDepth, bool kWide, int kVectors, Scaling kScaling,
          Shared kShared = Shared::kNone, class R = typename N::Real>
void lane_kernel(const Work<S>& work, const LaneStep<R>& given, Index steps) {
  constexpr int kSteps = kLaneVectors / kVectors;
  const LaneStep<R> step = given;  // A copy, which stores to C cannot alias, stays in registers.
  const Joiner<N> join(work.factors);
  const Scaler<N, kScaling> scale(work.factors);
  const Index lda = work.a.column, a_next = step.matrices * work.a.next;
  const Index b_next = step.matrices * work.b.next, b_across = step.columns * work.b.column;
  const Index c_next = step.matrices * work.c.next, c_across = step.columns * work.c.column;
  constexpr Index kDistance =
      kDepth <= tuning::kTinyDepth ? tuning::kTinyPrefetchBytes : tuning::kPrefetchBytes;
  const auto fetch_window = [](const S* at) BATCHGEMM_LAMBDA {
    fetch_past<(1 + kWide) * kLanes<R>>(at, kDistance);
  };
  const S *a = work.a.at(0), *b = work.b.at(0);
  Vector<R> columns[kDepth];
  Loaded<R, kWide> entries[kVectors];
  const auto read_a = [&]() BATCHGEMM_LAMBDA {
    spread<kDepth, kWide, has_whole_a(kVectors, kWide)>(columns, a, lda, step, fetch_window);
  };
  const auto read_b = [&](int v) BATCHGEMM_LAMBDA {
    if (v == 0 || !kWide) fetch_window(b + v * b_across);
    entries[v] = {b + v * b_across, v == kVectors - 1 ? step.last_b : step.b};
  };
  if (kShared == Shared::kA) read_a();
  BATCHGEMM_UNROLL
  for (int v = 0; v < (kShared == Shared::kB ? kVectors : 0); v++) read_b(v);

  S *c = work.c.at(0), *held_at = c;
  Vector<R> held{};
  Mask<R> held_mask{};
  for (; steps > 0; steps -= kSteps) {
    Vector<R> results[kSteps][kVectors];
    BATCHGEMM_UNROLL
    for (int s = 0; s < kSteps; s++, move_on(a, a_next), move_on(b, b_next)) {
      if (kShared != Shared::kA) read_a();
      BATCHGEMM_UNROLL
      for (int v = 0; v < kVectors; v++) {
        if (kShared != Shared::kB) read_b(v);
        results[s][v] = join(multiply<N>(columns, entries[v], step));
      }
    }
    write_lanes(held_at, held, held_mask);
    BATCHGEMM_UNROLL
    for (int i = 0; i < kSteps * kVectors; i++) {
      const int s = i / kVectors, v = i % kVectors;
      results[s][v] = scale(results[s][v], [&]() BATCHGEMM_LAMBDA {
        return read_lanes(c + s * c_next + v * c_across, v == kVectors - 1 ? step.last_c : step.c);
      });
    }
    BATCHGEMM_UNROLL
    for (int s = 0; s < kSteps; s++, move_on(c, c_next)) {
      BATCHGEMM_UNROLL
      for (int v = 0; v < kVectors; v++) {
        fetch_past(c + v * c_across, kDistance);
        if (v < kVectors - 1) {
          write_lanes(c + v * c_across, results[s][v], step.c);
        } else if (s < kSteps - 1) {
          write_lanes(c + v * c_across, results[s][v], step.last_c);
        } else {
          held_at = c + v * c_across, held = results[s][v], held_mask = step.last_c;
        }
      }
    }
  }
  write_lanes(held_at, held, held_mask);
}

// The form for listed matrices and steps of any length.
template <class N, int kDepth, bool kWide, class R = typename N::Real>
void lane_loop_kernel(const Work<R>& work, const LaneStep<R>& given, Index steps) {
  const LaneStep<R> step = given;
  const Joiner<N> join(work.factors);
  const Scaling scaling = work.factors.scaling;
  const Index lda = work.a.column;
  const Index b_across = step.columns * work.b.column, c_across = step.columns * work.c.column;
  const Index distance = work.prefetch_distance();
  Walk<R> walk(work, 0, 0, step.matrices);
  for (Index p = 0;; walk.advance(p)) {
    Vector<R> columns[kDepth];
    spread<kDepth, kWide, false>(columns, walk.a, lda, step,
                                 [distance](const R* a) { fetch_past(a, distance); });
    const R* b = walk.b;
    R* c = walk.c;
    const auto finish = [&](Window<R> window, Mask<R> mask) BATCHGEMM_LAMBDA {
      fetch_past<(1 + kWide) * kLanes<R>>(b, distance), fetch_past(c, distance);
      const Sum<N> sum = multiply<N>(columns, Loaded<R, kWide>(b, window), step);
      with_scaler<N>(scaling, work.factors, [&](auto scale) BATCHGEMM_LAMBDA {
        store(c, scale(join(sum), [&] { return load(c, mask); }), mask);
      });
    };
    for (Index v = step.vectors; v > 1; v--, move_on(b, b_across), move_on(c, c_across)) {
      finish(step.b, step.c);
    }
    finish(step.last_b, step.last_c);
    if (++p == steps) break;
  }
}

}  // namespace
}  // namespace batchgemm
