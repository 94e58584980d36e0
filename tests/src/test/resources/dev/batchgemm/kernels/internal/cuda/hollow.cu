// The test double of a kernel that HollowKernelGpuDouble.java gives to NVRTC.
#include "cuda/kernel.cuh"

namespace batchgemm {

struct Arguments {
  Index unused;
};

BATCHGEMM_KERNEL(const Arguments) {}

}  // namespace batchgemm
