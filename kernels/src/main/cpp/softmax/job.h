// One step of attention. SoftmaxProblem.java and its parts say what each field means.
#pragma once

#include "runtime/routine.h"

namespace batchgemm {

struct SoftmaxJob {
  enum class Step : Index { kWeights, kScoreGradient, kCopy };

  struct Heads {
    Type type;
    Index address, example_stride, head_stride, row_stride, column_stride;
  };

  struct KeyMask {
    Index address, example_stride, key_stride;
    double penalty;
  };

  Call call;
  Step step;
  Index examples, heads, rows, columns;
  Heads in, out;
  KeyMask mask;
};

// The weights and the gradient of the scores.
template <InstructionSet>
Status run_softmax(const SoftmaxJob& job);

template <InstructionSet>
Status run_masked_copy(const SoftmaxJob& job);

}  // namespace batchgemm
