// The kernels that rest on Gaussian elimination.
// VARIANTS Float Double

#include "factor/dense.h"

#include "../../resources/dev/batchgemm/kernels/internal/factor/lu.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {
namespace factor {

BATCHGEMM_LANE_KERNELS(Solve, 2, 3, 4, 5, 6)
BATCHGEMM_DENSE_KERNELS(Inverse, true, 2, 3, 4, 5, 6)
BATCHGEMM_DENSE_KERNELS(Determinant, false, 2, 3)
BATCHGEMM_LANE_KERNELS(LogDeterminant)
BATCHGEMM_LANE_KERNELS(Lu)
BATCHGEMM_LANE_KERNELS(LuSolve)

}  // namespace factor
}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
