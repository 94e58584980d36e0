// Z = X op Y, entry by entry. Pairwise.java says what each field means.
#pragma once

#include "runtime/routine.h"

namespace batchgemm {

// Its two axes follow it, with the strides of X, Y and Z.
struct PairwiseJob {
  enum class Operation : Index { kAdd, kSubtract, kMultiply, kDivide };

  Call call;
  Operation operation;
  Type type;
  Index x, y, z;
};

template <InstructionSet>
Status run_pairwise(const PairwiseJob& job);

}  // namespace batchgemm
