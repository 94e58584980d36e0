// Batches in which each entry lies next to the same entry of the next matrix in all three operands,
// as in arrays of order f.
#pragma once

#include <string>

#include "batch/split.h"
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
           size > 1 && size <= tuning::kPieceSize && x.size >= tuning::kAcrossBatch;
  }

  // A batch of few vectors is shared out by rows, so that no two threads write the same lines.
  explicit Across(Job<N, R>& job)
      : job_(job),
        work_(job.along(job.take(job.kept, 0))),
        vectors_(divide_up(work_.count, N::kPerVector)),
        down_(work_.m, min(tuning::kAcrossRows,
                           max(kAcrossSide<N>,
                               divide_up(work_.m * vectors_ * job.kept.count(), job.threads)))),
        packs_(min(work_.m, work_.n) >= tuning::kAcrossPackedSize) {
    work_.a.ahead = work_.b.ahead = work_.c.ahead = tuning::kAcrossPrefetchBytes;
  }

  std::string describe() const { return "across kernel"; }

  void run() const {
    const Index tasks = vectors_ * down_.parts;
    split(job_.threads, tasks * job_.kept.count(), [&](Index begin, Index end, char* scratch) {
      Cursor<3> place(job_.kept, begin / tasks);
      Index p = begin % tasks / down_.parts * N::kPerVector, part = begin % down_.parts;
      Work<R> work = moved(work_, place.offset), block = work;
      for (Index task = begin; task < end; task++) {
        const Index i = down_.start(part);
        block.m = down_.size_of(part), block.count = min(N::kPerVector, work.count - p);
        block.a = work.a.from(p).corner(i, 0), block.b = work.b.from(p);
        block.c = work.c.from(p).corner(i, 0);
        job_.by_dots ? across_dots<N>(block) : run_block(block, scratch);
        if (++part == down_.parts) part = 0, p += N::kPerVector;
        if (p >= work.count) p = 0, place.advance(), work = moved(work_, place.offset);
      }
    });
  }

 private:
  // At most a vector's worth of matrices, and at most kAcrossRows rows.
  BATCHGEMM_INLINE void run_block(Work<R> block, char* scratch) const {
    static_assert(tuning::kAcrossRows * tuning::kPieceSize * kVectorBytes <= kScratchBufferBytes);
    R* const copy_of_a = buffer<R>(scratch, Buffer::kGatheredA);
    R* const copy_of_b = buffer<R>(scratch, Buffer::kGatheredB);
    if (packs_) block.a = pack_across<N>(block.a, block.m, block.k, block.count, copy_of_a);
    Work<R> strip = block;
    for (Index j = 0; j < block.n; j += kAcrossSide<N>) {
      strip.n = min(kAcrossSide<N>, block.n - j);
      strip.b = block.b.corner(0, j), strip.c = block.c.corner(0, j);
      if (packs_) {
        const Matrices<R> by_columns = strip.b.transposed();
        strip.b = pack_across<N>(by_columns, strip.n, strip.k, strip.count, copy_of_b).transposed();
      }
      strip.count == N::kPerVector ? across_kernel<N, true>(strip) : across_kernel<N, false>(strip);
    }
  }

  const Job<N, R>& job_;
  Work<R> work_;
  Index vectors_;
  Split down_;
  bool packs_;
};

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
