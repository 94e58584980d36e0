// A problem in the form that the drivers take: oriented, with its axes joined to the matrices where
// they can be, and the rest in the order of memory.
#pragma once

#include "batch/axes.h"
#include "gemm/driver/needs.h"
#include "gemm/kernel/lane_step.h"
#include "gemm/problem.h"
#include "simd/processor.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

// Its strides are those of A, B and C, and count stored numbers.
using GemmAxis = Axis<3>;

template <class N, class S>
class Job {
 public:
  explicit Job(const GemmProblem& p)
      : one{p.m,
            p.n,
            p.k,
            1,
            matrices_of(p.a),
            matrices_of(p.b),
            matrices_of(p.c),
            {p.alpha, p.beta, p.a.conjugate != 0, p.b.conjugate != 0}},
        threads(p.call.threads) {
    add(kept, {p.batch, {next_of(p.a), next_of(p.b), next_of(p.c)}});
    add(summed, {p.terms, {p.a.term_stride, p.b.term_stride, 0}});
    const Index* words = tail_of(p);
    for (Index i = 0; i < p.outer; i++, words += 4)
      add(words[3] == 0 ? summed : kept, {words[0], {words[1], words[2], words[3]}});
    orient();
    if (only_scales()) return;
    by_dots = has_dot_order();
    join_terms();
    if (!one.is_listed()) join_matrices();
    order();
  }

  bool only_scales() const { return one.k == 0 || summed.count() == 0 || one.factors.alpha.is(0); }

  // The first matrices along an axis, with the distance at which each operand is to be prefetched.
  Work<S> along(const GemmAxis& axis) const {
    Work<S> w = one;
    w.count = axis.size;
    space(w.a, w.m, w.k, axis.stride[0], axis.size);
    space(w.b, w.k, w.n, axis.stride[1], axis.size);
    space(w.c, w.m, w.n, axis.stride[2], axis.size);
    return w;
  }

  // Removes one of some axes, and returns it; if there are none, one of size 1.
  static GemmAxis take(Axes<3>& axes, int which) {
    if (axes.rank == 0) return {1, {}};
    const GemmAxis taken = axes.axis[which];
    for (axes.rank--; which < axes.rank; which++) axes.axis[which] = axes.axis[which + 1];
    return taken;
  }

  // Makes the `width` first rows or columns a matrix, and as many such as fit the first axis.
  // Returns what is left over, as one matrix of this job.
  Work<S> cut(bool rows, Index width) {
    Work<S> rest = one;
    const Index parts = (rows ? one.m : one.n) / width, done = parts * width;
    GemmAxis axis{parts, {0, width * one.b.column, width * one.c.column}};
    if (rows) {
      axis = {parts, {width * one.a.row, 0, width * one.c.row}};
      rest.m -= done, rest.a = one.a.corner(done, 0), rest.c = one.c.corner(done, 0);
    } else {
      rest.n -= done, rest.b = one.b.corner(0, done), rest.c = one.c.corner(0, done);
    }
    (rows ? one.m : one.n) = width;
    kept.add(axis);
    order();
    return rest;
  }

  Work<S> one;  // The first product.
  Axes<3> kept, summed;
  Index threads;

  // Whether sums go in the dot kernel's order. Only one matrix's shape and the order of its strides
  // decide that, which neither the batch's size nor its joining changes.
  bool by_dots = false;

  // Whether this job's A is the problem's B.
  bool is_transposed = false;

 private:
  static Matrices<S> matrices_of(const GemmOperand& x) {
    return {x.indirect ? 0 : x.address,
            x.indirect ? reinterpret_cast<const Index*>(x.address) : nullptr,
            x.row_stride * N::kParts, x.column_stride * N::kParts, 0};
  }

  static Index next_of(const GemmOperand& x) { return x.indirect ? 0 : x.batch_stride; }

  static void add(Axes<3>& axes, GemmAxis axis) {
    for (Index& stride : axis.stride) stride *= N::kParts;
    if (axis.size != 1) axes.add(axis);
  }

  void space(Matrices<S>& x, Index rows, Index columns, Index next, Index count) const {
    x.next = next;
    x.ahead = one.k <= tuning::kTinyDepth ? tuning::kTinyPrefetchBytes : kProcessor.prefetch_bytes;
    const Index bytes = next * sizeof(S);
    if (x.list != nullptr || (next == 0 && count > 1) || rows * columns == 0) {
      x.ahead = 0;
    } else if (is_sparse<N>(x, rows, columns)) {
      // Each row or column is a stream of its own.
      x.ahead = max(tuning::kLeastPrefetchBytes, x.ahead / (x.row < x.column ? columns : rows));
      if (bytes > 0) x.ahead = divide_up(x.ahead, bytes) * bytes;
    } else if (next > tuning::kSparsestSpan * rows * columns * N::kParts) {
      x.ahead = divide_up(x.ahead, rows * columns * N::kBytes + kCacheLine) * bytes;
    }
  }

  // The stride of an axis of one entry means nothing, so it is set to what suits the kernels.
  static void settle(Matrices<S>& x, Index rows, Index columns) {
    if (rows == 1) x.row = N::kParts;
    if (columns == 1) x.column = N::kParts;
  }

  // States the same work as the product of the transposes.
  void transpose() {
    one = {one.n,      one.m, one.k, 1, one.b.transposed(), one.a.transposed(), one.c.transposed(),
           one.factors};
    is_transposed = !is_transposed;
    std::swap(one.factors.conjugate_a, one.factors.conjugate_b);
    for (Axes<3>* axes : {&kept, &summed}) {
      for (int i = 0; i < axes->rank; i++)
        std::swap(axes->axis[i].stride[0], axes->axis[i].stride[1]);
    }
  }

  // Vectors run down the columns of C, so those are to be its nearer entries.
  void orient() {
    settle(one.a, one.m, one.k), settle(one.b, one.k, one.n), settle(one.c, one.m, one.n);
    if (one.n > 1 && (one.m == 1 || one.c.column < one.c.row)) transpose();
  }

  // Few columns, k the nearer axis of both inputs, and more than the smallest kernels take.
  bool has_dot_order() const {
    const Work<S>& w = one;
    const bool overflows = w.m * w.k > 2 * N::kPerVector && 2 * w.k > N::kPerVector;
    const bool is_long = w.k > kLaneDepth<N> || (overflows && !kHasTinyKernels<N>);
    return w.n <= tuning::kDotColumns && is_long && (w.m == 1 || lies_by_rows(w.a, w.m, w.k)) &&
           (w.n == 1 || lies_by_rows(w.b.transposed(), w.n, w.k));
  }

  // Lengthens an axis of the matrices by a batch axis, if that continues it in both operands.
  static bool extend(Index& length, Index& x, Index& y, Index size, Index x_step, Index y_step) {
    if (length == 1) x = x_step, y = y_step;
    if (x_step != length * x || y_step != length * y) return false;
    length *= size;
    return true;
  }

  void join_terms() {
    Work<S>& w = one;
    // A long sum of small products runs faster side by side.
    if (summed.rank == 1 && !by_dots &&
        (w.k * summed.axis[0].size <= tuning::kPieceDepth ||
         min(w.m, w.n) >= tuning::kJoinedSumSize)) {
      const GemmAxis x = summed.axis[0];
      if (extend(w.k, w.a.column, w.b.row, x.size, x.stride[0], x.stride[1])) summed.rank = 0;
    }
  }

  void join_matrices() {
    Work<S>& w = one;
    // Single numbers fill their vectors as they are.
    if (w.m * w.n * w.k == 1 && kept.rank == 1) return;
    // The order of a sum over terms depends on the size of the matrices.
    for (int i = 0; i < kept.rank && summed.rank == 0; i++) {
      const GemmAxis x = kept.axis[i];
      // A single row or column could take any axis, but gains only by one that lies close.
      const bool is_next = x.stride[2] <= tuning::kSparsestSpan * w.m * w.n * N::kParts;
      if ((x.stride[0] == 0 && x.stride[1] > 0 && (w.n > 1 || is_next) &&
           extend(w.n, w.b.column, w.c.column, x.size, x.stride[1], x.stride[2])) ||
          (x.stride[1] == 0 && x.stride[0] > 0 && (w.m > 1 || is_next) &&
           extend(w.m, w.a.row, w.c.row, x.size, x.stride[0], x.stride[2]))) {
        take(kept, i);
        i = -1;
      }
    }
    // The two inputs of a complex product are not rounded alike.
    if (N::kParts == 1) orient();
  }

  void order() {
    // Rows times a vector are a row times columns, which the smallest kernels read in place.
    if (kHasTinyKernels<N> && one.n == 1 && one.k <= kTinySize && lies_by_rows(one.a, one.m, one.k))
      transpose();
    for (int i = 1; i < kept.rank; i++) {
      for (int j = i; j > 0 && rank_of(kept.axis[j]) < rank_of(kept.axis[j - 1]); j--)
        std::swap(kept.axis[j], kept.axis[j - 1]);
    }
    if (N::kParts == 1 && !by_dots && summed.rank == 0 && inputs_prefer_turning()) transpose();
  }

  // An interleaved C is scattered either way, so the inputs decide which way the product lies.
  bool inputs_prefer_turning() const {
    if (kept.rank == 0 || kept.axis[0].stride[2] != 1 || min(one.m, one.n) == 1) return false;
    return one.a.row != 1 && one.b.row != 1 && (one.a.column == 1 || one.b.column == 1);
  }

  // By the memory of C, but first an axis along which some operand is interleaved, and then one
  // along which its matrices lie among one another.
  Index rank_of(const GemmAxis& x) const {
    const Index spans[] = {one.a.span(one.m, one.k), one.b.span(one.k, one.n),
                           one.c.span(one.m, one.n)};
    Index rank = x.stride[2];
    for (int i = 0; i < 3; i++) {
      if (x.stride[i] == N::kParts && spans[i] > 0 && x.size >= N::kPerVector) return -2;
      if (x.stride[i] > N::kParts && x.stride[i] < spans[i]) rank = -1;
    }
    return rank;
  }
};

// The same work at a place in a batch.
template <class In, class Out>
Work<In, Out> moved(Work<In, Out> w, const Index (&offset)[3]) {
  w.a.start += offset[0] * sizeof(In), w.b.start += offset[1] * sizeof(In);
  w.c.start += offset[2] * sizeof(Out);
  return w;
}

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
