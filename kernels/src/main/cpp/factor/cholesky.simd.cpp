// The kernels that need no pivots.
// VARIANTS Float Double

#include "factor/kernel.h"

#include "../../resources/dev/batchgemm/kernels/internal/factor/cholesky.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {
namespace factor {

BATCHGEMM_LANE_KERNELS(Cholesky, 2, 3, 4, 5, 6, 7, 8)
BATCHGEMM_LANE_KERNELS(CholeskySolve)
BATCHGEMM_LANE_KERNELS(CholeskyLogDeterminant)
BATCHGEMM_LANE_KERNELS(TriangularSolve)
BATCHGEMM_LANE_KERNELS(Triangle)

}  // namespace factor
}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
