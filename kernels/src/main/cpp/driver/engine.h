// From a Problem to the driver for its type and size.
#pragma once

#include "address_scan.h"
#include "batch.h"
#include "interleaved.h"
#include "pieces.h"
#include "scattered.h"
#include "strips.h"
#include "tasks.h"

namespace batchgemm {
namespace {

// The stride of an axis of one entry means nothing, so it is set to what suits the kernels.
void settle_strides(Operand& x, Index rows, Index columns) {
  if (rows == 1) x.row_stride = 1;
  if (columns == 1) x.column_stride = 1;
}

// Vectors run down the columns of C. Where its rows suit them better, this states the same work as
// the product of the transposes.
Problem oriented(Problem p) {
  settle_strides(p.a, p.m, p.k);
  settle_strides(p.b, p.k, p.n);
  settle_strides(p.c, p.m, p.n);
  if (p.n > 1 && p.c.column_stride == 1 && (p.m == 1 || p.c.row_stride != 1)) {
    std::swap(p.m, p.n);
    std::swap(p.a, p.b);
    for (Operand* x : {&p.a, &p.b, &p.c}) std::swap(x->row_stride, x->column_stride);
  }
  return p;
}

template <class N, class S>
class TypedEngine {
 public:
  static void run(const Problem& problem, char* own) {
    const Work<S> work = work_of(problem);
    if (problem.k == 0 || problem.terms == 0 || problem.alpha.is(0)) {
      if (problem.beta.is(1)) return;
      return split(problem.threads, work.count, [&](Index begin, Index end, char*) {
        rescale<N>(work.c.from(begin), work.m, work.n, end - begin, problem.beta);
      });
    }

    if constexpr (!kIsNarrow<S>) {
      if (problem.terms == 1 && should_run_across<N>(work))
        return run_across<N>(work, problem.threads);
      if (run_gathered<N>(problem, work, own)) return;
    }
    if (problem.terms == 1 && should_run_strips(work)) return run_strips<N>(work, problem.threads);
    if (Pieces<N, S>::are_needed(problem)) return Pieces<N, S>(problem, work).run(own);
    const bool from_memory = comes_from_memory<N>(work, problem.threads);
    const Index least = tuning::kTaskBytes / (work.entries() * N::kBytes);
    split(problem.threads, work.count, least, [&](Index begin, Index end, char* scratch) {
      Work<S> part = work.part(begin, end);
      with_narrow_lanes(part,
                        [&](const auto& lanes) { part = part.part(lanes.run(part), part.count); });
      if (part.count > 0) Batch<N, S, S>(part, scratch, from_memory).run(part);
    });
  }

  static const char* describe(const Problem& problem) {
    const Work<S> work = work_of(problem);
    if (problem.terms == 1 && should_run_across<N>(work)) return "across kernel";
    if (problem.terms == 1 && should_run_strips(work)) return "kernels on strips of C";
    if (Pieces<N, S>::are_needed(problem)) return "kernels on pieces of C";
    const bool from_memory = comes_from_memory<N>(work, problem.threads);
    const char* text = Batch<N, S, S>(work, scratch(), from_memory).describe();
    with_narrow_lanes(work, [&](const auto&) { text = "lane kernel"; });
    return text;
  }

 private:
  // Widening tiny matrices in a pass of its own would cost more than their product. Calls `use`
  // with a plan if the lane kernel can take them as they are.
  template <class Use>
  static void with_narrow_lanes([[maybe_unused]] const Work<S>& work, [[maybe_unused]] Use use) {
    if constexpr (kIsNarrow<S> && kHasNarrowMasks) {
      LanePlan<N, S> lanes;
      if (has_dot_shape<N>(work) || !lanes.is_possible(work)) return;
      const auto shape = lanes.best_shape(work);
      if (shape.cycles >= column_cycles<N>(work) + work.m + work.n + work.k) return;
      lanes.prepare(work, shape);
      use(lanes);
    }
  }

  static Matrices<S> matrices_of(const Operand& x) {
    return {x.indirect ? 0 : x.address,
            x.indirect ? reinterpret_cast<const Index*>(x.address) : nullptr,
            x.row_stride * N::kParts, x.column_stride * N::kParts,
            x.indirect ? 0 : x.batch_stride * N::kParts};
  }

  static Work<S> work_of(const Problem& p) {
    return {p.m,
            p.n,
            p.k,
            p.batch,
            matrices_of(p.a),
            matrices_of(p.b),
            matrices_of(p.c),
            {p.alpha, p.beta, p.a.conjugate != 0, p.b.conjugate != 0}};
  }
};

template <class Use>
auto with_engine(Type type, Use use) {
  switch (type) {
    case Type::kFloat:
      return use(TypedEngine<Number<float, 1>, float>{});
    case Type::kDouble:
      return use(TypedEngine<Number<double, 1>, double>{});
    case Type::kComplexFloat:
      return use(TypedEngine<Number<float, 2>, float>{});
    case Type::kComplexDouble:
      return use(TypedEngine<Number<double, 2>, double>{});
    case Type::kHalf:
      return use(TypedEngine<Number<float, 1>, Half>{});
    default:
      return use(TypedEngine<Number<float, 1>, Bfloat16>{});
  }
}

bool run_problem(const Problem& problem) {
  if (problem.m == 0 || problem.n == 0 || problem.batch == 0) return true;
  char* const own = scratch();
  if (own == nullptr) return false;
  with_engine(problem.type, [&](auto engine) { engine.run(oriented(problem), own); });
  return true;
}

// The problem must have products to compute.
const char* describe_problem(const Problem& problem) {
  return with_engine(problem.type, [&](auto engine) { return engine.describe(oriented(problem)); });
}

}  // namespace
}  // namespace batchgemm
