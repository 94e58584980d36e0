// The kernel of Fill.java, a family for tests.
#include "cuda/axes.cuh"

namespace batchgemm {

struct Arguments {
  double* out;
  double scaled_by;
  Index places;
  Axes axes;
};

BATCHGEMM_KERNEL(const Arguments args) {
  for (Index place = Index{blockIdx.x} * blockDim.x + threadIdx.x; place < args.places;
       place += Index{gridDim.x} * blockDim.x) {
    Index at[1];
    locate(args.axes, place, at);
    args.out[at[0]] = args.scaled_by * VALUE;
  }
}

}  // namespace batchgemm
