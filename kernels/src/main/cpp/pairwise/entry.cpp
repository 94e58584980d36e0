#include "pairwise/job.h"

namespace batchgemm {
namespace {

Status run(PairwiseJob& job) {
  return with_set(job.call.instruction_set, [&](auto set) { return run_pairwise<set>(job); });
}

#define FIELD(member) BATCHGEMM_FIELD(PairwiseJob, member)
const Routine kPairwise("pairwise", {FIELD(operation), FIELD(type), FIELD(x), FIELD(y), FIELD(z)},
                        run);

const Constants kOperations("pairwise.operation",
                            {{"ADD", static_cast<Index>(PairwiseJob::Operation::kAdd)},
                             {"SUBTRACT", static_cast<Index>(PairwiseJob::Operation::kSubtract)},
                             {"MULTIPLY", static_cast<Index>(PairwiseJob::Operation::kMultiply)},
                             {"DIVIDE", static_cast<Index>(PairwiseJob::Operation::kDivide)}});

}  // namespace
}  // namespace batchgemm
