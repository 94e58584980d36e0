// Batches in which each entry lies next to the same entry of the next matrix in all three operands,
// as in arrays of order f.
#pragma once

#include <string>

#include "batch/tasks.h"
#include "gemm/driver/job.h"
#include "gemm/kernel/across.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

template <class N, class R = typename N::Real>
class Across {
 public:
  static bool suits(const Job<N, R>& job) {
    if (job.kept.rank == 0 || job.summed.rank > 0) return false;
    const GemmAxis& x = job.kept.axis[0];
    const Index size = max(job.one.m, max(job.one.n, job.one.k));
    return x.stride[0] == N::kParts && x.stride[1] == N::kParts && x.stride[2] == N::kParts &&
           size > 1 && size <= tuning::kPieceSize &&
           min(job.one.m, job.one.n) < kProcessor.across_size && x.size >= tuning::kAcrossBatch;
  }

  explicit Across(Job<N, R>& job) : job_(job), work_(job.along(job.take(job.kept, 0))) {
    const Index vectors = tuning::kAcrossBlockBytes / (work_.entries() * kVectorBytes);
    block_ = N::kPerVector * (job.by_dots ? 1 : max(1, vectors));
    work_.a.ahead = work_.b.ahead = work_.c.ahead =
        max(tuning::kAcrossPrefetchBytes, block_ * N::kBytes);
    const bool is_in_twos = max(work_.m, work_.n) <= 4 && (work_.m != 3 || work_.n != 3);
    whole_ = is_in_twos ? across_kernel<N, 2, true> : across_kernel<N, kAcrossSide<N>, true>;
    rest_ = across_kernel<N, 2, false>;
    if (job.by_dots) whole_ = rest_ = across_dots<N>;
  }

  std::string describe() const { return "across kernel"; }

  void run() const {
    const Index blocks = divide_up(work_.count, block_);
    split(job_.threads, blocks * job_.kept.count(), [&](Index begin, Index end, char*) {
      Cursor<3> place(job_.kept, begin / blocks);
      for (Index p = begin % blocks * block_; begin < end; begin++) {
        const Work<R> work = moved(work_, place.offset);
        const Index last = min(p + block_, work.count), full = last - last % N::kPerVector;
        if (p < full) whole_(work.part(p, full));
        if (full < last) rest_(work.part(full, last));
        if ((p = last) == work.count) p = 0, place.advance();
      }
    });
  }

 private:
  const Job<N, R>& job_;
  Work<R> work_;
  Index block_;
  ColumnKernel<R> whole_, rest_;
};

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
