// From a problem to its plan: the driver for its size and layout, with all that the driver decides.
// VARIANTS Float Double ComplexFloat ComplexDouble Half Bfloat16

#include "gemm/driver/across.h"
#include "gemm/driver/dense_blocks.h"
#include "gemm/driver/scattered.h"
#include "gemm/driver/sums.h"
#include "gemm/driver/walk.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

// Calls `use` with the plan of a job that has products to compute. A plan can run() and describe().
template <class N, class S, class Use>
void with_plan(Job<N, S>& job, Use use) {
  if constexpr (!kIsNarrow<S>) {
    if (Across<N>::suits(job)) return use(Across<N>(job));
    if (GatheredPieces<N>::suits(job)) return use(GatheredPieces<N>(job));
    if constexpr (kHasTinyKernels<N>) {
      if (DenseBlocks<N>::suits(job)) return use(DenseBlocks<N>(job));
    }
  }
  if (LongSums<N, S>::suits(job)) return use(LongSums<N, S>(job));
  const Work<S>& w = job.one;
  const bool is_few = job.kept.count() < job.threads && w.n >= 2 * tuning::kLeastPieceColumns;
  if (job.summed.rank > 0 || max(w.m, w.n) > tuning::kPieceSize || w.k > tuning::kPieceDepth ||
      is_few)
    return use(Pieces<N, S>(job));
  job.kept.rank > 1 ? use(InBoxes<N, S>(job)) : use(AlongAxis<N, S>(job));
}

// A long and narrow C is a batch of short ones that share an input, and then what is left over. So
// is one whose columns lie among those of the next matrices, to be walked in the order of memory.
template <class N, class S, class Use>
void with_plans(Job<N, S>& job, Use use) {
  const Work<S>& w = job.one;
  if (job.summed.rank > 0 || w.is_listed() || w.k > tuning::kPieceDepth ||
      min(w.m, w.n) > tuning::kNarrowSize)
    return with_plan(job, use);
  const Index next = job.kept.rank > 0 ? job.kept.axis[0].stride[2] : w.c.column;
  const bool in_strips =
      next > N::kParts && next < w.c.column &&
      w.n > tuning::kStripColumns * (job.kept.rank > 1 ? tuning::kStripsPerBox : 1) &&
      w.m * w.k <= tuning::kStripEntries;
  if (!in_strips && max(w.m, w.n) <= tuning::kPieceSize) return with_plan(job, use);
  const bool rows = w.m > tuning::kPieceSize;
  const Index height = min(tuning::kPieceSize, tuning::kCutTiles * kTileHeight<N>);
  Job<N, S> rest = job;
  rest.one = job.cut(rows, rows        ? height
                           : in_strips ? Split(w.n, tuning::kStripColumns).largest()
                                       : tuning::kCutColumns);
  with_plan(job, use);
  if (rest.one.m * rest.one.n > 0) with_plan(rest, use);
}

}  // namespace BATCHGEMM_SET

template <>
Status run_gemm<kSet, kUnitType>(const GemmProblem& problem) {
  if (problem.m == 0 || problem.n == 0 || problem.batch == 0) return kDone;
  if (scratch() == nullptr) return kNoMemory;
  Job<Unit, UnitStored> job(problem);
  job.only_scales() ? scale_result(job) : with_plans(job, [](const auto& plan) { plan.run(); });
  return kDone;
}

template <>
std::string describe_gemm<kSet, kUnitType>(const GemmProblem& problem) {
  Job<Unit, UnitStored> job(problem);
  std::string text = job.only_scales() ? "C is only scaled" : "";
  if (text.empty()) {
    with_plans(job, [&text](const auto& plan) { text = text.empty() ? plan.describe() : text; });
  }
  return text;
}

}  // namespace batchgemm
