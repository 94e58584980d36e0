// Copies entries of 2, 4 or 8 bytes between two layouts.
#include "cuda/axes.cuh"

namespace batchgemm {

struct Arguments {
  Index from, to, bytes, count;
  Axes axes;
};

template <class T>
BATCHGEMM_INLINE void copy_entry(const Arguments& args, const Index (&at)[2]) {
  reinterpret_cast<T*>(args.to)[at[1]] = reinterpret_cast<const T*>(args.from)[at[0]];
}

BATCHGEMM_KERNEL(const Arguments args) {
  for (Index place = Index{blockIdx.x} * blockDim.x + threadIdx.x; place < args.count;
       place += Index{gridDim.x} * blockDim.x) {
    Index at[2];
    locate(args.axes, place, at);
    if (args.bytes == 2) copy_entry<short>(args, at);
    if (args.bytes == 4) copy_entry<int>(args, at);
    if (args.bytes == 8) copy_entry<long long>(args, at);
  }
}

}  // namespace batchgemm
