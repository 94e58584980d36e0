// Copies matrices between any two layouts, widening or narrowing, and clears hidden keys' columns.
#include "batch/element.h"
#include "batch/tasks.h"
#include "softmax/job.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

// From and To are stored types, and R is the wider of them.
template <class R, class From, class To>
class MaskedCopy {
 public:
  static void run(const SoftmaxJob& job) {
    split(job.call.threads, job.examples * job.heads, [&](Index begin, Index end, char*) {
      for (Index matrix = begin; matrix < end; matrix++) {
        copy(job, matrix / job.heads, matrix % job.heads);
      }
    });
  }

 private:
  // Rows for which one vector of the mask is read: few enough for their lines to stay in L1.
  static constexpr Index kRows = 8;

  static void copy(const SoftmaxJob& job, Index example, Index head) {
    const SoftmaxJob::Heads in = job.in, out = job.out;
    const From* const from = start<From>(in, example, head);
    To* const to = start<To>(out, example, head);
    const R* const mask = reinterpret_cast<const R*>(job.mask.address);
    for (Index top = 0; top < job.rows; top += kRows) {
      const Index bottom = min(job.rows, top + kRows);
      for (Index key = 0; key < job.columns; key += kLanes<R>) {
        const Index count = min(kLanes<R>, job.columns - key);
        const Index entry = example * job.mask.example_stride + key * job.mask.key_stride;
        const auto hidden =
            (mask == nullptr ? splat(R{1}) : gather(mask + entry, job.mask.key_stride, count)) == 0;
        for (Index row = top; row < bottom; row++) {
          const Vector<R> x =
              gather(from + row * in.row_stride + key * in.column_stride, in.column_stride, count);
          scatter(to + row * out.row_stride + key * out.column_stride, out.column_stride, count,
                  hidden ? Vector<R>{} : x);
        }
      }
    }
  }

  template <class S>
  static S* start(const SoftmaxJob::Heads& x, Index example, Index head) {
    return reinterpret_cast<S*>(x.address) + example * x.example_stride + head * x.head_stride;
  }

  template <class S>
  BATCHGEMM_INLINE static Vector<R> gather(const S* from, Index stride, Index count) {
    if (stride == 1) return read(from, count);
    S adjacent[kLanes<R>] = {};
    for (Index i = 0; i < count; i++) adjacent[i] = from[i * stride];
    return read(adjacent, kLanes<R>);
  }

  BATCHGEMM_INLINE static void scatter(To* to, Index stride, Index count, Vector<R> x) {
    if (stride == 1) return write(to, x, count);
    To adjacent[kLanes<R>];
    write(adjacent, x, kLanes<R>);
    for (Index i = 0; i < count; i++) to[i * stride] = adjacent[i];
  }
};

}  // namespace BATCHGEMM_SET

template <>
Status run_masked_copy<kSet>(const SoftmaxJob& job) {
  if (job.in.type == Type::kDouble) {
    MaskedCopy<double, double, double>::run(job);
  } else if (job.in.type == Type::kHalf) {
    MaskedCopy<float, Half, float>::run(job);
  } else if (job.in.type == Type::kBfloat16) {
    MaskedCopy<float, Bfloat16, float>::run(job);
  } else if (job.out.type == Type::kHalf) {
    MaskedCopy<float, float, Half>::run(job);
  } else if (job.out.type == Type::kBfloat16) {
    MaskedCopy<float, float, Bfloat16>::run(job);
  } else {
    MaskedCopy<float, float, float>::run(job);
  }
  return kDone;
}

}  // namespace batchgemm
