// One softmax step. CpuSoftmax.java says what each field means.
#pragma once

#include "runtime/routine.h"

namespace batchgemm {

struct SoftmaxJob {
  Call call;
  Type type;  // Float or double.
  Index examples, heads, keys, queries;
  Index address;
  Index gradient;  // 0 to turn scores into weights.
  Index mask, mask_example_stride, mask_key_stride;
  double mask_penalty;
};

// Gives kNoMemory, having written nothing, also if a column does not fit the working memory.
template <InstructionSet>
Status run_softmax(const SoftmaxJob& job);

}  // namespace batchgemm
