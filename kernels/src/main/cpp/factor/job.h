// One call of a factor routine. FactorProblem.java and NativeFactor.java say what each field means.
#pragma once

#include "runtime/routine.h"

// The bodies, each of which a .simd.cpp file of this folder compiles with BATCHGEMM_LANE_KERNELS.
#define BATCHGEMM_BODIES(X) \
  X(Solve)                  \
  X(TriangularSolve)        \
  X(Inverse)                \
  X(Determinant)            \
  X(LogDeterminant)         \
  X(Lu)                     \
  X(LuSolve)                \
  X(Cholesky)               \
  X(CholeskySolve)          \
  X(CholeskyLogDeterminant) \
  X(Triangle)               \
  X(SymmetricEigenvalues)   \
  X(SymmetricEigen)         \
  X(SingularValues)         \
  X(Svd)                    \
  X(FullSvd)                \
  X(Qr)                     \
  X(FullQr)                 \
  X(LeastSquares)           \
  X(GapQuotients)           \
  X(ColumnQuotients)

namespace batchgemm {

#define BATCHGEMM_NAME_BODY(Body) k##Body,
enum class BodyName : Index { BATCHGEMM_BODIES(BATCHGEMM_NAME_BODY) };
#undef BATCHGEMM_NAME_BODY

// Routines with fewer operands leave some unused. The status is always the last.
constexpr int kFactorOperands = 6;
constexpr int kStatusOperand = kFactorOperands - 1;

struct FactorOperand {
  Index address;  // 0 if it is neither read nor written.
  Index rows, columns;
  Index row_stride, column_stride, repeat_stride;
  Index is_output, is_side, is_integer;
};

// The axes of the batch follow it.
struct FactorJob {
  Call call;
  BodyName body;
  Type type;
  Index m, n, r, flags;
  double tolerance;
  Index rank, repeats;
  FactorOperand operand[kFactorOperands];
};

// A failure is reported as the least of these over the bad matrices.
constexpr Status failure(Index status_offset, Index status) { return status_offset * 8 + status; }

template <InstructionSet>
Status run_factor(const FactorJob& job);

}  // namespace batchgemm
