// One product, copy or fill, entry by entry. EntrywiseProblem.java says what each field means.
#pragma once

#include "runtime/routine.h"

namespace batchgemm {

// Its axes follow it, with the strides of A, B and C.
struct EntrywiseProblem {
  Call call;
  Type from, to;
  Index inputs;
  double constant;
  Index a, b, c;
  Index rank;
};

template <InstructionSet>
Status run_entrywise(const EntrywiseProblem& problem);

}  // namespace batchgemm
