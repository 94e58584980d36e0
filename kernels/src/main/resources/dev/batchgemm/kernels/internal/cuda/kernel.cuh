// What every kernel starts from. KernelSource.java defines the two macros that are used here.
#pragma once

#define BATCHGEMM_INLINE __device__ __forceinline__

// The entry point, to be defined in namespace batchgemm after a struct Arguments. Unless told that
// one block for each multiprocessor will do, ptxas may spill to fit in one more.
#define BATCHGEMM_KERNEL \
  extern "C" __global__ void __launch_bounds__(BATCHGEMM_THREADS, 1) BATCHGEMM_NAME

namespace batchgemm {

using Index = long long;

// The most that one instruction moves.
struct alignas(16) Chunk {
  unsigned x, y, z, w;
};

// The order is that of ElementType.java.
enum Type { kFloat, kDouble, kComplexFloat, kComplexDouble, kHalf, kBfloat16 };

// Pick<index, Types...>::Result is one of the types.
template <int index, class First, class... Rest>
struct Pick : Pick<index - 1, Rest...> {};

template <class First, class... Rest>
struct Pick<0, First, Rest...> {
  using Result = First;
};

// For the assertions that ArgumentLayout.java appends.
namespace layout_check {
constexpr __host__ __device__ bool precedes(const void* x, const void* y) { return x < y; }
constexpr __host__ __device__ bool is_real(const double*) { return true; }
constexpr __host__ __device__ bool is_real(const void*) { return false; }
}  // namespace layout_check

}  // namespace batchgemm

// All of a block's shared memory. A kernel declares none of its own, so the emulator sees it all.
extern __shared__ batchgemm::Chunk shared_memory[];
