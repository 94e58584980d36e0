// The lane kernel, for matrices whose columns would leave most of a vector empty. One vector holds
// several columns of C, or several whole matrices, laid out as in memory; permutes bring each lane
// its entries of A and B. The permutes come from the strides, so transposed, padded and shared
// operands run the same code as dense ones.
// VARIANTS Float Double ComplexFloat ComplexDouble Half Bfloat16

#include "gemm/kernel/lane_step.h"
#include "gemm/kernel/tiny.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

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
  const Index a_ahead = work.a.ahead, b_ahead = work.b.ahead, c_ahead = work.c.ahead;
  const auto fetch_a = [a_ahead](const S* at)
                           BATCHGEMM_LAMBDA { fetch_past<(1 + kWide) * kLanes<R>>(at, a_ahead); };
  const S *a = work.a.at(0), *b = work.b.at(0);
  Vector<R> columns[kDepth];
  Loaded<R, kWide> entries[kVectors];
  const auto read_a = [&]() BATCHGEMM_LAMBDA {
    spread<kDepth, kWide, has_whole_a(kVectors, kWide)>(columns, a, lda, step, fetch_a);
  };
  const auto read_b = [&](int v) BATCHGEMM_LAMBDA {
    if (v == 0 || !kWide) fetch_past<(1 + kWide) * kLanes<R>>(b + v * b_across, b_ahead);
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
        fetch_past(c + v * c_across, c_ahead);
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
  const Index a_ahead = work.a.ahead, b_ahead = work.b.ahead, c_ahead = work.c.ahead;
  Walk<R> walk(work, 0, 0, step.matrices);
  for (Index p = 0;; walk.advance(p)) {
    Vector<R> columns[kDepth];
    spread<kDepth, kWide, false>(columns, walk.a, lda, step,
                                 [a_ahead](const R* a) { fetch_past(a, a_ahead); });
    const R* b = walk.b;
    R* c = walk.c;
    const auto finish = [&](Window<R> window, Mask<R> mask) BATCHGEMM_LAMBDA {
      fetch_past<(1 + kWide) * kLanes<R>>(b, b_ahead), fetch_past(c, c_ahead);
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

template <class N, int kDepth, bool kWide, int kVectors, class S>
auto unrolled(const Work<S>& work) {
  using Kernel = LaneKernel<typename N::Real, S>;
  return with_scaling(work.factors, [&](auto scaling) -> Kernel {
    if constexpr (scaling == Scaling::kAssign && !kIsNarrow<S>) {
      if (work.a.is_shared())
        return lane_kernel<N, S, kDepth, kWide, kVectors, scaling, Shared::kA>;
      // Every vector of C has permutations of B of its own, and they must fit the registers.
      if constexpr (kVectors * kDepth * N::kParts <= kRegisters / 2) {
        if (work.b.is_shared())
          return lane_kernel<N, S, kDepth, kWide, kVectors, scaling, Shared::kB>;
      }
    }
    return lane_kernel<N, S, kDepth, kWide, kVectors, scaling>;
  });
}

template <class N, class S>
LaneKernel<typename N::Real, S> choose_lanes(const Work<S>& work, Index vectors, bool wide,
                                             [[maybe_unused]] bool loops) {
  using Kernel = LaneKernel<typename N::Real, S>;
  if constexpr (!kHasLaneKernel<N> || (kIsNarrow<S> && !kHasNarrowMasks))
    return nullptr;
  else
    return with_constant<kLaneDepth<N>>(work.k, [&](auto k) {
      return with_constant<kLaneVectors>(vectors, [&](auto v) -> Kernel {
        constexpr int kDepth = decltype(k)::value, kVectors = decltype(v)::value;
        if constexpr (!kIsNarrow<S>) {
          if (loops) {
            return wide ? lane_loop_kernel<N, kDepth, true> : lane_loop_kernel<N, kDepth, false>;
          }
        }
        return wide ? unrolled<N, kDepth, kVectors <= kWideVectors, kVectors>(work)
                    : unrolled<N, kDepth, false, kVectors>(work);
      });
    });
}

template LaneKernel<UnitReal, UnitStored> choose_lanes<Unit>(const Work<UnitStored>&, Index, bool,
                                                             bool);

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
