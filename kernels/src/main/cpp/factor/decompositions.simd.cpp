// The kernels of eigenvalues, SVD, QR and least squares.
// VARIANTS Float Double

#include "factor/kernel.h"

#include "../../resources/dev/batchgemm/kernels/internal/factor/eigen.h"
#include "../../resources/dev/batchgemm/kernels/internal/factor/least_squares.h"
#include "../../resources/dev/batchgemm/kernels/internal/factor/quotients.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {
namespace factor {

BATCHGEMM_LANE_KERNELS(SymmetricEigenvalues, 2, 3)
BATCHGEMM_LANE_KERNELS(SymmetricEigen, 2, 3)
BATCHGEMM_LANE_KERNELS(SingularValues)
BATCHGEMM_LANE_KERNELS(Svd, 2, 3)
BATCHGEMM_LANE_KERNELS(FullSvd)
BATCHGEMM_LANE_KERNELS(Qr, 2, 3)
BATCHGEMM_LANE_KERNELS(FullQr)
BATCHGEMM_LANE_KERNELS(LeastSquares)
BATCHGEMM_LANE_KERNELS(GapQuotients)
BATCHGEMM_LANE_KERNELS(ColumnQuotients)

}  // namespace factor
}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
