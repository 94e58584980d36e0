// The entry point of a product's kernel. BATCHGEMM_SPEC is the numbers that fill a Spec.
#include "multiply.cuh"

namespace batchgemm {

struct Chosen {
  static constexpr __host__ __device__ Spec spec() { return {BATCHGEMM_SPEC}; }
};

constexpr Spec kSpec = Chosen::spec();

using Entry = EntryOf<kSpec.type>;
using Sum = Number<Entry>::Sum;
using Kernel = Multiply<
    Chosen, Entry, Pick<kSpec.a.conjugate, Identity, Conjugate>::Result,
    Pick<kSpec.b.conjugate, Identity, Conjugate>::Result,
    Pick<kSpec.update, Assign<Sum>, Add<Sum>, Scale<Sum>, Axpby<Sum>, AxpbyAt<Sum>>::Result>;

BATCHGEMM_KERNEL(const Arguments args) {
  Kernel(args, reinterpret_cast<char*>(shared_memory)).run();
}

}  // namespace batchgemm
