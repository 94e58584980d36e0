// Copies entries of BATCHGEMM_BYTES from one strided array to another.
#include "axes.cuh"

namespace batchgemm {

struct alignas(BATCHGEMM_BYTES) Entry {
  char bytes[BATCHGEMM_BYTES];
};

struct Arguments {
  Entry* to;
  const Entry* from;
  Index entries;
  Axes axes;
};

BATCHGEMM_KERNEL(const Arguments args) {
  for (Index place = Index{blockIdx.x} * BATCHGEMM_THREADS + threadIdx.x; place < args.entries;
       place += Index{gridDim.x} * BATCHGEMM_THREADS) {
    Index at[2];
    locate(args.axes, place, at);
    args.to[at[0]] = args.from[at[1]];
  }
}

}  // namespace batchgemm
