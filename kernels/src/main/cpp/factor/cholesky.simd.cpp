// The kernels that need no pivots.
// VARIANTS Float Double

#include "factor/dense.h"

#include "../../resources/dev/batchgemm/kernels/internal/factor/cholesky.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {
namespace factor {

BATCHGEMM_DENSE_KERNELS(Cholesky, true, 2, 3, 4, 5, 6, 7, 8)
BATCHGEMM_LANE_KERNELS(CholeskySolve)
BATCHGEMM_LANE_KERNELS(CholeskyLogDeterminant)
BATCHGEMM_LANE_KERNELS(TriangularSolve)
BATCHGEMM_LANE_KERNELS(Triangle)

}  // namespace factor
}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
