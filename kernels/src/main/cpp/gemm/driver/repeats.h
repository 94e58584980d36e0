// The smallest matrices under a broadcast over short axes, such as elements by quadrature points. A
// block spans several axes, and a shared input is repeated in L1 so that the dense kernels take it.
#pragma once

#include "batch/tasks.h"
#include "gemm/driver/blocks.h"
#include "gemm/driver/job.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

template <class N, class R = typename N::Real>
class Repeats {
 public:
  static bool suits(const Job<N, R>& job) {
    const Work<R>& w = job.one;
    if (max(w.m, max(w.n, w.k)) > kTinySize || job.kept.rank < 2 || job.summed.rank > 0 ||
        job.kept.axis[0].size > block_of(job).count / 2 || !is_whole(w.a, w.m, w.k) ||
        !is_whole(w.b, w.k, w.n) || !is_dense<N>(w.c, w.m, w.n, 1))
      return false;
    return is_dense_over(job.kept, job.kept.rank, 2, w.m * w.n);
  }

  explicit Repeats(const Job<N, R>& job) : job_(job), work_(block_of(job)), blocks_(work_, false) {
    const Axes<3>& axes = job.kept;
    int cut = 0;
    for (; cut + 1 < axes.rank && inner_ * axes.axis[cut].size <= work_.count / 2; cut++)
      inner_ *= axes.axis[cut].size;
    length_ = axes.axis[cut].size, step_ = min(length_, work_.count / inner_);
    const GemmAxis& x = axes.axis[cut];
    rest_.add({divide_up(length_, step_),
               {x.stride[0] * step_, x.stride[1] * step_, x.stride[2] * step_}});
    for (int i = cut + 1; i < axes.rank; i++) rest_.add(axes.axis[i]);
    copies_[0] = !is_dense_over(axes, cut + 1, 0, work_.a.next);
    copies_[1] = !is_dense_over(axes, cut + 1, 1, work_.b.next);
    Cursor<3> place(axes, 0);
    for (Index p = 0; p < inner_ * step_; p++, place.advance())
      offsets_[0][p] = place.offset[0], offsets_[1][p] = place.offset[1];
  }

  std::string describe() const { return blocks_.describe() + ", repeating a shared input"; }

  void run() const {
    const Index least = tuning::kTaskBytes / (work_.count * work_.entries() * N::kBytes);
    split(job_.threads, rest_.count(), least, [this](Index begin, Index end, char* scratch) {
      for (Cursor<3> block(rest_, begin); begin < end; begin++, block.advance()) {
        Work<R> w = moved(work_, block.offset);
        w.count = inner_ * min(step_, length_ - block.index[0] * step_);
        if (copies_[0]) repeat(w.a, 0, w.count, buffer<R>(scratch, Buffer::kChunkSum));
        if (copies_[1]) repeat(w.b, 1, w.count, buffer<R>(scratch, Buffer::kTotal));
        blocks_.run(w, scratch);
      }
    });
  }

 private:
  static constexpr Index kMostMatrices = 256;

  static bool is_whole(const Matrices<R>& x, Index rows, Index columns) {
    return is_dense<N>(x, rows, columns, 1) || is_dense<N>(x.transposed(), columns, rows, 1);
  }

  // Whether an operand's matrices follow one another along the first so many axes.
  static bool is_dense_over(const Axes<3>& axes, int rank, int operand, Index entries) {
    for (int i = 0; i < rank; entries *= axes.axis[i++].size) {
      if (axes.axis[i].stride[operand] != entries) return false;
    }
    return true;
  }

  static Work<R> block_of(const Job<N, R>& job) {
    const Work<R>& w = job.one;
    const Index fitting = tuning::kStagedBlockBytes / (((w.m + w.n) * w.k + w.m * w.n) * N::kBytes);
    return job.along({min(fitting, kMostMatrices), {w.m * w.k, w.k * w.n, w.m * w.n}});
  }

  // Copies a block's matrices, one after the other, and has x say where they are now.
  void repeat(Matrices<R>& x, int operand, Index count, R* to) const {
    const R* const from = x.at(0);
    const Index entries = x.next, ahead = rest_.axis[0].stride[operand] * sizeof(R);
    const Index* const offsets = offsets_[operand];
    x.start = reinterpret_cast<Index>(to), x.ahead = 0;
    with_constant<kTinySize * kTinySize / kLanes<R>>(divide_up(entries, kLanes<R>), [&](auto size) {
      constexpr int kLast = (decltype(size)::value - 1) * kLanes<R>;
      const Mask<R> last = first<R>(entries - kLast);
      for (Index p = 0; p < count; p++, to += entries) {
        const R* const matrix = from + offsets[p];
        fetch_past<kLast + 1>(matrix, ahead);
        BATCHGEMM_UNROLL
        for (int l = 0; l < kLast; l += kLanes<R>) store(to + l, load(matrix + l));
        store(to + kLast, load(matrix + kLast, last));
      }
    });
  }

  const Job<N, R>& job_;
  Work<R> work_;  // The longest block, as the kernel sees it.
  BlockPlan<N, R, R> blocks_;
  Axes<3> rest_;  // Along which the blocks lie.
  Index inner_ = 1, length_,
        step_;  // The axes taken whole; the next one, and a block's part of it.
  bool copies_[2];
  Index offsets_[2][kMostMatrices];
};

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
