// The drivers for matrices that one pass can multiply: they share the batch among threads.
#pragma once

#include "batch/boxes.h"
#include "batch/tasks.h"
#include "gemm/driver/blocks.h"
#include "gemm/driver/job.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

// A batch of one axis.
template <class N, class S>
class AlongAxis {
 public:
  explicit AlongAxis(const Job<N, S>& job)
      : work_(job.along(job.kept.rank > 0 ? job.kept.axis[0] : GemmAxis{1, {}})),
        threads_(job.threads),
        blocks_(work_, job.by_dots, comes_from_memory<N>(work_, threads_)) {
    // Widening tiny matrices in a pass of its own would cost more than their product.
    if constexpr (kTakesNarrow) {
      if (job.by_dots || !lanes_.is_possible(work_)) return;
      const auto shape = lanes_.best_shape(work_);
      by_lanes_ = shape.cycles < column_cycles<N>(work_) + work_.m + work_.n + work_.k;
      if (by_lanes_) lanes_.prepare(work_, shape);
    }
  }

  std::string describe() const { return by_lanes_ ? "lane kernel" : blocks_.describe(); }

  void run() const {
    const Index least = tuning::kTaskBytes / (work_.entries() * N::kBytes);
    split(threads_, work_.count, least, [this](Index begin, Index end, char* scratch) {
      Work<S> part = work_.part(begin, end);
      if constexpr (kTakesNarrow) {
        if (by_lanes_) part = part.part(lanes_.run(part), part.count);
      }
      if (part.count > 0) blocks_.run(part, scratch);
    });
  }

 private:
  static constexpr bool kTakesNarrow = kIsNarrow<S> && kHasNarrowMasks;

  Work<S> work_;
  Index threads_;
  BlockPlan<N, S, S> blocks_;
  bool by_lanes_ = false;
  std::conditional_t<kTakesNarrow, LanePlan<N, S>, char> lanes_;
};

// A batch of several.
template <class N, class S>
class InBoxes {
 public:
  explicit InBoxes(const Job<N, S>& job)
      : bytes_(((job.one.m + job.one.n) * job.one.k + job.one.m * job.one.n) * N::kBytes),
        threads_(job.threads),
        boxes_(job.kept, divide_up(tuning::kLeastRunBytes, bytes_), part(job),
               tuning::kInterleavedBoxesBytes / bytes_),
        work_(first_box(job)),
        blocks_(work_, job.by_dots) {}

  std::string describe() const { return blocks_.describe() + ", in boxes of several axes"; }

  void run() const {
    const Index least = tuning::kTaskBytes / (work_.count * bytes_);
    split(threads_, boxes_.axes().count(), least, [this](Index begin, Index end, char* scratch) {
      for (Cursor<3> box(boxes_.axes(), begin); begin < end; begin++, box.advance()) {
        Work<S> work = moved(work_, box.offset);
        work.count = boxes_.matrices(box);
        blocks_.run(work, scratch);
      }
    });
  }

 private:
  // As much of the first axis as stays in L2, and leaves a box for each thread.
  Index part(const Job<N, S>& job) const {
    const Work<S> w = job.along(job.kept.axis[0]);
    const bool is_mixed = is_interleaved<N>(w.a, w.m, w.k) || is_interleaved<N>(w.b, w.k, w.n) ||
                          is_interleaved<N>(w.c, w.m, w.n);
    const Index least = is_mixed ? 2 * tuning::kInterleavedRunBytes / N::kBytes : 1;
    return min(max(least, tuning::kBoxBytes / bytes_), divide_up(job.kept.count(), threads_));
  }

  Work<S> first_box(const Job<N, S>& job) const {
    Work<S> w = job.along(boxes_.run());
    aim(w.a, 0, w.m, w.k), aim(w.b, 1, w.k, w.n), aim(w.c, 2, w.m, w.n);
    return w;
  }

  // An operand that a box does not read in order is prefetched at the same place in a later box.
  void aim(Matrices<S>& x, int operand, Index rows, Index columns) const {
    const Index step = boxes_.onward().stride[operand] * sizeof(S);
    const bool is_in_order = x.next > 0 &&
                             x.next <= tuning::kSparsestSpan * rows * columns * N::kParts &&
                             !is_sparse<N>(x, rows, columns);
    if (!is_in_order && step > 0 && step <= tuning::kBoxBytes)
      x.ahead = divide_up(kProcessor.prefetch_bytes, step) * step;
  }

  Index bytes_, threads_;  // The bytes of one product.
  Boxes<3> boxes_;
  Work<S> work_;
  BlockPlan<N, S, S> blocks_;
};

// For a job with no products.
template <class N, class S>
void scale_result(Job<N, S>& job) {
  const Scalar beta = job.one.factors.beta;
  if (beta.is(1)) return;
  const Work<S> work = job.along(job.take(job.kept, 0));
  split(job.threads, work.count * job.kept.count(), [&](Index begin, Index end, char*) {
    for (Cursor<3> place(job.kept, begin / work.count); begin < end; place.advance()) {
      const Index first = begin % work.count, count = min(work.count - first, end - begin);
      rescale<N>(moved(work, place.offset).c.from(first), work.m, work.n, count, beta);
      begin += count;
    }
  });
}

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
