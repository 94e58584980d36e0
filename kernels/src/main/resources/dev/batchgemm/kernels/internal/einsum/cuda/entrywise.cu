// The steps of a contraction that sum nothing. Neighbouring threads take neighbouring entries of C.
// BATCHGEMM_FROM and BATCHGEMM_TO are the types.
#include "cuda/axes.cuh"
#include "cuda/numbers.cuh"

namespace batchgemm {

using In = EntryOf<BATCHGEMM_FROM>;
using Out = EntryOf<BATCHGEMM_TO>;
using Sum = Number<In>::Sum;

struct Arguments {
  const In* a;
  const In* b;
  Out* c;
  Index inputs;
  double constant;
  Index count;
  Axes axes;
};

BATCHGEMM_KERNEL(const Arguments x) {
  const Index step = Index{gridDim.x} * BATCHGEMM_THREADS;
  for (Index i = Index{blockIdx.x} * BATCHGEMM_THREADS + threadIdx.x; i < x.count; i += step) {
    Index at[3];
    locate(x.axes, i, at);
    Sum value = static_cast<Sum>(x.constant);
    if (x.inputs > 0) value = Number<In>::widen(x.a[at[0]]);
    if (x.inputs > 1) value *= Number<In>::widen(x.b[at[1]]);
    x.c[at[2]] = Number<Out>::narrow(value);
  }
}

}  // namespace batchgemm
