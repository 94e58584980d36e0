// Finds the lane kernel's best form for some work, and derives its masks and permutations from the
// strides.
#pragma once

#include <limits>

#include "gemm/kernel/lane_step.h"
#include "gemm/tuning.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

// Cycles per matrix, roughly, of the kernels that give each column of C a vector of its own.
template <class N, class S>
double column_cycles(const Work<S>& w) {
  return w.k * (1 + 0.5 * w.n * N::kParts) + w.n + 6;
}

// S is the type in which all three operands are stored.
template <class N, class S = typename N::Real>
class LanePlan {
  using R = typename N::Real;
  static constexpr Index kWidth = kLanes<R>;

 public:
  enum class Form { kWholeA, kColumnsOfA, kLoop };

  struct Shape {
    Index matrices, columns;
    Index loads;  // The vectors in a window.
    Form form;
    double cycles = std::numeric_limits<double>::infinity();  // Per matrix, roughly.
  };

  static bool is_possible(const Work<S>& work) {
    return work.k <= kLaneDepth<N> && work.count >= tuning::kLaneBatch;
  }

  // The fastest form of the kernel for some work. Its cycles are infinite if none fits.
  static Shape best_shape(const Work<S>& work) {
    Shape best{};
    for (const Index loads : {1, 2}) {
      for (const Form form : {Form::kWholeA, Form::kColumnsOfA, Form::kLoop}) {
        Shape shape = fit(work, loads, form);
        if (shape.columns > 0) shape.cycles = cost(work, shape);
        if (shape.cycles < best.cycles) best = shape;
      }
    }
    return best;
  }

  void prepare(const Work<S>& work, Shape shape) {
    const Index vectors = divide_up(work.n, shape.columns);
    steps_per_round_ = shape.form == Form::kLoop ? 1 : kLaneVectors / vectors;
    kernel_ = choose_lanes<N>(work, vectors, shape.loads == 2, shape.form == Form::kLoop);
    step_ = lay_out(work, shape);
  }

  // The matrices in a round of the kernel.
  Index round() const { return steps_per_round_ * step_.matrices; }

  // Computes as many whole rounds as there are, and returns how many matrices that was.
  BATCHGEMM_INLINE Index run(const Work<S>& work) const {
    const Index rounds = work.count / round();
    if (rounds > 0) kernel_(work, step_, rounds * steps_per_round_);
    return rounds * round();
  }

 private:
  // Returns how many things `stride` apart fit where one leaves `room`.
  static Index repeats(Index room, Index stride) {
    return stride == 0 ? kWidth : 1 + room / stride;
  }

  // The largest step whose C fits a vector and whose loads fit a window; no columns if none does.
  static Shape fit(const Work<S>& w, Index loads, Form form) {
    if (form == Form::kLoop && kIsNarrow<S>) return {};
    const bool whole_a = form == Form::kWholeA;
    const Index window = loads * kWidth - N::kParts;
    const Index a = window - (w.m - 1) * w.a.row - (whole_a ? (w.k - 1) * w.a.column : 0);
    Index b = window - (w.k - 1) * w.b.row;
    Index c = kWidth - N::kParts - (w.m - 1) * w.c.row;
    if (a < 0 || b < 0 || c < 0) return {};
    const Index columns = min(w.n, min(repeats(b, w.b.column), repeats(c, w.c.column)));
    const Index vectors = divide_up(w.n, columns);
    if (form != Form::kLoop &&
        (w.is_listed() || vectors > (loads > 1 ? kWideVectors : kLaneVectors) ||
         has_whole_a(vectors, loads > 1) != whole_a))
      return {};
    if (columns < w.n || w.is_listed()) return {1, columns, loads, form};
    b -= (w.n - 1) * w.b.column;
    c -= (w.n - 1) * w.c.column;
    const Index matrices =
        min(repeats(a, w.a.next), min(repeats(b, w.b.next), repeats(c, w.c.next)));
    return {matrices, columns, loads, form};
  }

  // An unaligned access takes one cycle, and a permute or a multiply a third.
  // AVX2 needs three instructions to permute two vectors.
  static double cost(const Work<S>& w, Shape shape) {
    const double permute = kVectorBytes < 64 && shape.loads > 1 ? 1.2 : 0.35;
    const double a =
        (shape.form == Form::kWholeA ? shape.loads : w.k * shape.loads) + w.k * permute;
    const double vector = 1 + shape.loads + w.k * (permute + 0.35) * N::kParts;
    const double loop = shape.form == Form::kLoop ? 4 + w.k * shape.loads : 0.5;
    return (loop + a + divide_up(w.n, shape.columns) * vector) / shape.matrices;
  }

  // The elements of `rows` by `columns` entries of each of a step's matrices.
  static Window<R> window(const Matrices<S>& x, Shape shape, Index rows, Index columns) {
    std::uint64_t bits = (1u << N::kParts) - 1;
    const auto repeat = [&bits](Index count, Index stride) {
      const std::uint64_t one = bits;
      for (Index i = 1; i < count; i++) bits |= one << i * stride;
    };
    repeat(rows, x.row);
    repeat(columns, x.column);
    repeat(shape.matrices, x.next);
    return {mask_of<R>(bits & ((1u << kWidth) - 1)), mask_of<R>(bits >> kWidth)};
  }

  static LaneStep<R> lay_out(const Work<S>& w, Shape shape) {
    Lane<R> from_a[kWidth] = {}, from_b[kWidth] = {};
    for (Index p = 0; p < shape.matrices; p++) {
      for (Index j = 0; j < shape.columns; j++) {
        for (Index i = 0; i < w.m; i++) {
          for (Index part = 0; part < N::kParts; part++) {
            const Index lane = p * w.c.next + j * w.c.column + i * w.c.row + part;
            from_a[lane] = p * w.a.next + i * w.a.row + part;
            from_b[lane] = p * w.b.next + j * w.b.column;
          }
        }
      }
    }
    const Index last = (w.n - 1) % shape.columns + 1;
    LaneStep<R> step{shape.matrices,
                     divide_up(w.n, shape.columns),
                     shape.columns,
                     {},
                     {},
                     window(w.a, shape, w.m, shape.form == Form::kWholeA ? w.k : 1),
                     window(w.b, shape, w.k, shape.columns),
                     window(w.b, shape, w.k, last),
                     window(w.c, shape, w.m, shape.columns).low,
                     window(w.c, shape, w.m, last).low};
    for (Index l = 0; l < w.k; l++) {
      step.from_a[l] = permutation(
          load(from_a) + static_cast<Lane<R>>(shape.form == Form::kWholeA ? l * w.a.column : 0));
      for (Index part = 0; part < N::kParts; part++) {
        step.from_b[l * N::kParts + part] =
            permutation(load(from_b) + static_cast<Lane<R>>(l * w.b.row + part));
      }
    }
    return step;
  }

  LaneStep<R> step_;
  Index steps_per_round_;
  LaneKernel<R, S> kernel_;
};

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
