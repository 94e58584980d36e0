// Takes the operands a run at a time. Z may be an input, so no entry is computed twice.

#include "batch/axes.h"
#include "batch/prefetch.h"
#include "batch/tasks.h"
#include "pairwise/job.h"
#include "simd/processor.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {
namespace {

using Operation = PairwiseJob::Operation;

template <Operation kOperation, class T>
BATCHGEMM_INLINE T combine(T x, T y) {
  if constexpr (kOperation == Operation::kAdd) return x + y;
  if constexpr (kOperation == Operation::kSubtract) return x - y;
  if constexpr (kOperation == Operation::kMultiply) return x * y;
  if constexpr (kOperation == Operation::kDivide) return x / y;
}

// Computes the entries from `begin` to before `end`, in the order of the axes. An input moves along
// a run by its step.
template <class R, Operation kOperation, int kXStep, int kYStep>
void by_runs(const PairwiseJob& job, Index length, Axis<3> rows, Index begin, Index end) {
  constexpr int kLine = kCacheLine / sizeof(R);
  const Index row = begin / length, ahead = kProcessor.prefetch_bytes;
  const R* x = reinterpret_cast<const R*>(job.x) + row * rows.stride[0];
  const R* y = reinterpret_cast<const R*>(job.y) + row * rows.stride[1];
  R* z = reinterpret_cast<R*>(job.z) + row * rows.stride[2];
  for (Index i = begin % length, left = end - row * length; left > 0; left -= length, i = 0) {
    const Index stop = min(length, left);
    const auto vector_at = [&](Index at) BATCHGEMM_LAMBDA {
      store(z + at, combine<kOperation>(kXStep != 0 ? load(x + at) : splat(*x),
                                        kYStep != 0 ? load(y + at) : splat(*y)));
    };
    const auto fetch = [&]() BATCHGEMM_LAMBDA {
      if (kXStep != 0) fetch_past(x + i, ahead);
      if (kYStep != 0) fetch_past(y + i, ahead);
      fetch_past(z + i, ahead);
    };
    for (; i + kLine <= stop; i += kLine) {
      fetch();
      BATCHGEMM_UNROLL
      for (int v = 0; v < kLine; v += kLanes<R>) vector_at(i + v);
    }
    for (; i + kLanes<R> <= stop; i += kLanes<R>) fetch(), vector_at(i);
    for (; i < stop; i++) z[i] = combine<kOperation>(x[i * kXStep], y[i * kYStep]);
    x += rows.stride[0], y += rows.stride[1], z += rows.stride[2];
  }
}

template <class R>
void run_in(const PairwiseJob& job) {
  const Axes<3> axes = Axes<3>::read(tail_of(job), 2);
  const Axis<3>& run = axes.axis[0];
  const auto kernel = with_constant<4>(static_cast<Index>(job.operation) + 1, [&](auto number) {
    constexpr auto kOperation = static_cast<Operation>(number - 1);
    if (run.stride[0] == 0) return &by_runs<R, kOperation, 0, 1>;
    return run.stride[1] == 0 ? &by_runs<R, kOperation, 1, 0> : &by_runs<R, kOperation, 1, 1>;
  });
  split(job.call.threads, axes.count(), tuning::kTaskBytes / (3 * sizeof(R)),
        [&](Index begin, Index end, char*) { kernel(job, run.size, axes.axis[1], begin, end); });
}

}  // namespace
}  // namespace BATCHGEMM_SET

template <>
Status run_pairwise<kSet>(const PairwiseJob& job) {
  if (scratch() == nullptr) return kNoMemory;
  job.type == Type::kDouble ? run_in<double>(job) : run_in<float>(job);
  return kDone;
}

}  // namespace batchgemm
