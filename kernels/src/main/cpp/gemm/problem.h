// One product, already validated. GemmProblem.java and Operand.java say what each field means.
#pragma once

#include "runtime/routine.h"

namespace batchgemm {

struct GemmOperand {
  Index address;
  Index row_stride, column_stride, batch_stride, term_stride;
  Index conjugate, indirect;
};

struct GemmProblem {
  Call call;
  Type type;
  Index m, n, k, batch, terms;
  Scalar alpha, beta;
  GemmOperand a, b, c;
  Index outer;  // How many further axes follow this record.
};

// The entry points for one instruction set and type, each pair in a unit of its own.
template <InstructionSet, Type>
Status run_gemm(const GemmProblem& problem);

// The plan in words, then a line with the name of each operand of which whole matrices are copied.
// The problem must not be empty.
template <InstructionSet, Type>
std::string describe_gemm(const GemmProblem& problem);

}  // namespace batchgemm
