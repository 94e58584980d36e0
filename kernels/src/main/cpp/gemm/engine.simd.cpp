// From a GemmProblem to the driver for its type and size.
// VARIANTS Float Double ComplexFloat ComplexDouble Half Bfloat16

#include "batch/tasks.h"
#include "gemm/driver/batch.h"
#include "gemm/driver/interleaved.h"
#include "gemm/driver/pieces.h"
#include "gemm/driver/scattered.h"
#include "gemm/driver/strips.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

// The stride of an axis of one entry means nothing, so it is set to what suits the kernels.
inline void settle_strides(GemmOperand& x, Index rows, Index columns) {
  if (rows == 1) x.row_stride = 1;
  if (columns == 1) x.column_stride = 1;
}

// Vectors run down the columns of C. Where its rows suit them better, this states the same work as
// the product of the transposes.
inline GemmProblem oriented(GemmProblem p) {
  settle_strides(p.a, p.m, p.k);
  settle_strides(p.b, p.k, p.n);
  settle_strides(p.c, p.m, p.n);
  if (p.n > 1 && p.c.column_stride == 1 && (p.m == 1 || p.c.row_stride != 1)) {
    std::swap(p.m, p.n);
    std::swap(p.a, p.b);
    for (GemmOperand* x : {&p.a, &p.b, &p.c}) std::swap(x->row_stride, x->column_stride);
  }
  return p;
}

template <class N, class S>
class TypedEngine {
 public:
  static void run(const GemmProblem& problem, char* own) {
    const Work<S> work = work_of(problem);
    if (problem.k == 0 || problem.terms == 0 || problem.alpha.is(0)) {
      if (problem.beta.is(1)) return;
      return split(problem.call.threads, work.count, [&](Index begin, Index end, char*) {
        rescale<N>(work.c.from(begin), work.m, work.n, end - begin, problem.beta);
      });
    }

    if constexpr (!kIsNarrow<S>) {
      if (problem.terms == 1 && should_run_across<N>(work))
        return run_across<N>(work, problem.call.threads);
      if (run_gathered<N>(problem, work, own)) return;
    }
    if (problem.terms == 1 && should_run_strips(work))
      return run_strips<N>(work, problem.call.threads);
    if (Pieces<N, S>::are_needed(problem)) return Pieces<N, S>(problem, work).run(own);
    const bool from_memory = comes_from_memory<N>(work, problem.call.threads);
    const Index least = tuning::kTaskBytes / (work.entries() * N::kBytes);
    split(problem.call.threads, work.count, least, [&](Index begin, Index end, char* scratch) {
      Work<S> part = work.part(begin, end);
      with_narrow_lanes(part,
                        [&](const auto& lanes) { part = part.part(lanes.run(part), part.count); });
      if (part.count > 0) Batch<N, S, S>(part, scratch, from_memory).run(part);
    });
  }

  static const char* describe(const GemmProblem& problem) {
    const Work<S> work = work_of(problem);
    if (problem.terms == 1 && should_run_across<N>(work)) return "across kernel";
    if (problem.terms == 1 && should_run_strips(work)) return "kernels on strips of C";
    if (Pieces<N, S>::are_needed(problem)) return "kernels on pieces of C";
    const bool from_memory = comes_from_memory<N>(work, problem.call.threads);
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

  static Matrices<S> matrices_of(const GemmProblem& p, const GemmOperand& x) {
    const bool stays = x.indirect || (x.batch_stride == 0 && p.batch > 1);
    const Index ahead =
        p.k <= tuning::kTinyDepth ? tuning::kTinyPrefetchBytes : kProcessor.prefetch_bytes;
    return {x.indirect ? 0 : x.address,
            x.indirect ? reinterpret_cast<const Index*>(x.address) : nullptr,
            x.row_stride * N::kParts,
            x.column_stride * N::kParts,
            x.indirect ? 0 : x.batch_stride * N::kParts,
            stays ? 0 : ahead};
  }

  static Work<S> work_of(const GemmProblem& p) {
    return {p.m,
            p.n,
            p.k,
            p.batch,
            matrices_of(p, p.a),
            matrices_of(p, p.b),
            matrices_of(p, p.c),
            {p.alpha, p.beta, p.a.conjugate != 0, p.b.conjugate != 0}};
  }
};

}  // namespace BATCHGEMM_SET

template <>
Status run_gemm<kSet, kUnitType>(const GemmProblem& problem) {
  if (problem.m == 0 || problem.n == 0 || problem.batch == 0) return kDone;
  char* const own = scratch();
  if (own == nullptr) return kNoMemory;
  TypedEngine<Unit, UnitStored>::run(oriented(problem), own);
  return kDone;
}

template <>
std::string describe_gemm<kSet, kUnitType>(const GemmProblem& problem) {
  return TypedEngine<Unit, UnitStored>::describe(oriented(problem));
}

}  // namespace batchgemm
