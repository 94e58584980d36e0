#include "softmax/job.h"

namespace batchgemm {
namespace {

Status run(SoftmaxJob& job) {
  return with_set(job.call.instruction_set, [&](auto set) {
    return job.step == SoftmaxJob::Step::kCopy ? run_masked_copy<set>(job) : run_softmax<set>(job);
  });
}

#define FIELD(member) BATCHGEMM_FIELD(SoftmaxJob, member)
const Routine kSoftmax("softmax",
                       {FIELD(step),
                        FIELD(examples),
                        FIELD(heads),
                        FIELD(rows),
                        FIELD(columns),
                        FIELD(in.type),
                        FIELD(in.address),
                        FIELD(in.example_stride),
                        FIELD(in.head_stride),
                        FIELD(in.row_stride),
                        FIELD(in.column_stride),
                        FIELD(out.type),
                        FIELD(out.address),
                        FIELD(out.example_stride),
                        FIELD(out.head_stride),
                        FIELD(out.row_stride),
                        FIELD(out.column_stride),
                        FIELD(mask.address),
                        FIELD(mask.example_stride),
                        FIELD(mask.key_stride),
                        FIELD(mask.penalty)},
                       run);

}  // namespace
}  // namespace batchgemm
