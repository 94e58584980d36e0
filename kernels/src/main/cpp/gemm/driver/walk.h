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
    if (blocks_.sweeps_in_place() &&
        work_.count * work_.entries() * N::kBytes <= tuning::kUnprefetchedSweepBytes)
      work_.a.ahead = work_.b.ahead = 0;
    if (!job.by_dots && is_lone_stream(work_))
      work_.a.ahead = min(work_.a.ahead, kProcessor.lone_prefetch_bytes);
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

  // Whether nearly all traffic is one operand, which is read in order.
  static bool is_lone_stream(const Work<S>& w) {
    return w.n == 1 && w.m * w.k * N::kBytes >= tuning::kLoneStreamMatrixBytes &&
           is_dense<N>(w.a, w.m, w.k, w.count);
  }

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
        lead_(boxes_.lead(divide_up(3 * kProcessor.prefetch_bytes, bytes_))),
        starts_{job.one.a.start, job.one.b.start, job.one.c.start},
        work_(first_box(job)),
        blocks_(work_, job.by_dots, streams(job)) {}

  std::string describe() const { return blocks_.describe() + ", in boxes of several axes"; }

  void run() const {
    const Index least = tuning::kTaskBytes / (work_.count * bytes_);
    split(threads_, boxes_.axes().count(), least, [this](Index begin, Index end, char* scratch) {
      Cursor<3> box(boxes_.axes(), begin), later(boxes_.axes(), begin + lead_);
      for (Work<S> work = work_; begin < end; begin++, box.advance(), later.advance()) {
        aim(work, box, later);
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
    const Index least = is_mixed ? 2 * kProcessor.interleaved_run_bytes / N::kBytes : 1;
    // Tiles can prefetch matrices that lie among one another only if a box has them all.
    const bool is_slab = !is_mixed && !fits_panel<N>(w.m, w.k) && !suits_square<N>(w) &&
                         w.count * bytes_ <= tuning::kSlabBytes &&
                         (lies_among<N>(w.a, w.m, w.k) || lies_among<N>(w.b, w.k, w.n) ||
                          lies_among<N>(w.c, w.m, w.n));
    return min(is_slab ? w.count : max(least, tuning::kBoxBytes / bytes_),
               divide_up(job.kept.count(), threads_));
  }

  Work<S> first_box(const Job<N, S>& job) {
    Work<S> w = job.along(boxes_.run());
    follows_[0] = strays(w.a, 0, w.m, w.k), follows_[1] = strays(w.b, 1, w.k, w.n);
    follows_[2] = strays(w.c, 2, w.m, w.n);
    aim(w, Cursor<3>(boxes_.axes(), 0), Cursor<3>(boxes_.axes(), lead_));
    return w;
  }

  // Whether the batch outgrows the caches, and each box fills a long run of C.
  bool streams(const Job<N, S>& job) const {
    const Work<S>& w = work_;
    double entries[] = {1.0 * w.m * w.k, 1.0 * w.k * w.n, 1.0 * w.m * w.n};
    for (int i = 0; i < job.kept.rank; i++) {
      const GemmAxis& axis = job.kept.axis[i];
      for (int x = 0; x < 3; x++) entries[x] *= axis.stride[x] == 0 ? 1 : axis.size;
    }
    return fills_result<N>(w) && w.count * bytes_ >= tuning::kLeastStreamedBoxBytes &&
           outgrows_caches((entries[0] + entries[1] + entries[2]) * N::kParts * sizeof(S),
                           threads_);
  }

  // Whether a box does not read an operand in order, and later boxes read other parts of it.
  bool strays(const Matrices<S>& x, int operand, Index rows, Index columns) const {
    return boxes_.onward().stride[operand] > 0 &&
           (x.next <= 0 || x.next > tuning::kSparsestSpan * rows * columns * N::kParts ||
            is_sparse<N>(x, rows, columns));
  }

  // Moves the work to a box. Such an operand is prefetched at the same place in a later one.
  BATCHGEMM_INLINE void aim(Work<S>& w, const Cursor<3>& box, const Cursor<3>& later) const {
    Matrices<S>* const operands[] = {&w.a, &w.b, &w.c};
    BATCHGEMM_UNROLL
    for (int x = 0; x < 3; x++) {
      operands[x]->start = starts_[x] + box.offset[x] * sizeof(S);
      if (follows_[x]) operands[x]->ahead = (later.offset[x] - box.offset[x]) * sizeof(S);
    }
  }

  Index bytes_, threads_;  // The bytes of one product.
  Boxes<3> boxes_;
  Index lead_;  // How many boxes ahead that one lies.
  Index starts_[3];
  bool follows_[3];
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
