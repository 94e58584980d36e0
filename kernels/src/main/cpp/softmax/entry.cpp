#include "softmax/job.h"

namespace batchgemm {
namespace {

Status run(SoftmaxJob& job) {
  return with_set(job.call.instruction_set, [&](auto set) { return run_softmax<set>(job); });
}

#define FIELD(member) BATCHGEMM_FIELD(SoftmaxJob, member)
const Routine kSoftmax("softmax",
                       {FIELD(type), FIELD(examples), FIELD(heads), FIELD(keys), FIELD(queries),
                        FIELD(address), FIELD(gradient), FIELD(mask), FIELD(mask_example_stride),
                        FIELD(mask_key_stride), FIELD(mask_penalty)},
                       run);

}  // namespace
}  // namespace batchgemm
