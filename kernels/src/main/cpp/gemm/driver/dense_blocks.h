// The smallest matrices in batches with short axes, such as elements by quadrature points. A block
// spans several axes, and its inputs are made dense in L1 so that the dense kernels take them: a
// shared one is repeated.
#pragma once

#include "batch/tasks.h"
#include "gemm/driver/blocks.h"
#include "gemm/driver/job.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

template <class N, class R = typename N::Real>
class DenseBlocks {
 public:
  static bool suits(const Job<N, R>& job) {
    const Work<R>& w = job.one;
    if (max(w.m, max(w.n, w.k)) > kTinySize || job.kept.rank < 2 || job.summed.rank > 0 ||
        !is_whole(w.a, w.m, w.k) || !is_whole(w.b, w.k, w.n) || !has_dense_result(job))
      return false;
    // Unless one copy serves many blocks, the strided kernel is faster on the larger squares.
    const GemmAxis& second = job.kept.axis[1];
    if (second.stride[0] != 0 && second.stride[1] != 0 && w.m * N::kBytes >= 16 &&
        is_plain_square(w, w.m))
      return false;
    return job.kept.axis[0].size <= block_of(job).count / 4;
  }

  explicit DenseBlocks(const Job<N, R>& job)
      : job_(job), work_(block_of(job)), blocks_(work_, false) {
    const Axes<3>& axes = job.kept;
    int cut = 0;
    for (; cut + 1 < axes.rank && inner_ * axes.axis[cut].size <= work_.count / 2; cut++)
      inner_ *= axes.axis[cut].size;
    length_ = axes.axis[cut].size, step_ = min(length_, work_.count / inner_);
    const GemmAxis& x = axes.axis[cut];
    rest_.add({divide_up(length_, step_),
               {x.stride[0] * step_, x.stride[1] * step_, x.stride[2] * step_}});
    for (int i = cut + 1; i < axes.rank; i++) rest_.add(axes.axis[i]);
    const Work<R>& w = job.one;
    plan(0, w.m * w.k, cut + 1), plan(1, w.k * w.n, cut + 1);
    Cursor<3> place(axes, 0);
    for (Index p = 0; p < inner_ * step_; p++, place.advance()) {
      for (int x = 0; x < 2; x++) copies_[x].offsets[p] = place.offset[x];
    }
  }

  std::string describe() const { return blocks_.describe() + ", in dense blocks"; }

  void run() const {
    const Index least = tuning::kTaskBytes / (work_.count * work_.entries() * N::kBytes);
    split(job_.threads, rest_.count(), least, [this](Index begin, Index end, char* scratch) {
      Copied copied[2];
      for (Cursor<3> block(rest_, begin); begin < end; begin++, block.advance()) {
        Work<R> w = moved(work_, block.offset);
        w.count = inner_ * min(step_, length_ - block.index[0] * step_);
        stage(w.a, copies_[0], copied[0], w.count, buffer<R>(scratch, Buffer::kChunkSum));
        stage(w.b, copies_[1], copied[1], w.count, buffer<R>(scratch, Buffer::kTotal));
        blocks_.run(w, scratch);
      }
    });
  }

 private:
  static constexpr Index kMostMatrices = 512;

  // How an input's block gets into a dense buffer.
  struct Copy {
    void (*move)(const Copy&, const R* input, R* dense, Index count) = nullptr;
    Index ahead;  // In bytes, to the next block.
    Index offsets[kMostMatrices];
  };

  // What that buffer holds.
  struct Copied {
    Index start = 0, count = 0;
  };

  static bool has_dense_result(const Job<N, R>& job) {
    const Work<R>& w = job.one;
    return is_dense<N>(w.c, w.m, w.n, 1) && is_dense_over(job.kept, job.kept.rank, 2, w.m * w.n);
  }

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
    const Index fitting = tuning::kDenseBlockBytes / (((w.m + w.n) * w.k + w.m * w.n) * N::kBytes);
    return job.along({min(fitting, kMostMatrices), {w.m * w.k, w.k * w.n, w.m * w.n}});
  }

  // A block spans the first `rank` axes.
  void plan(int operand, Index entries, int rank) {
    if (is_dense_over(job_.kept, rank, operand, entries)) return;
    Copy& copy = copies_[operand];
    copy.ahead = rest_.axis[0].stride[operand] * sizeof(R);
    copy.move = with_constant<kTinySize * kTinySize>(
        entries, [](auto size) { return &move<decltype(size)::value>; });
  }

  // Copies `count` matrices, if the operand needs that, and has x say where the kernel finds them.
  static void stage(Matrices<R>& x, const Copy& copy, Copied& copied, Index count, R* dense) {
    if (copy.move == nullptr) return;
    if (x.start != copied.start || count > copied.count) {
      copy.move(copy, x.at(0), dense, count);
      copied = {x.start, count};
    }
    x.start = reinterpret_cast<Index>(dense), x.ahead = 0;
  }

  template <int kEntries>
  static void move(const Copy& copy, const R* input, R* dense, Index count) {
    const Index ahead = copy.ahead;
    for (Index p = 0; p < count; p++, dense += kEntries) {
      const R* const matrix = input + copy.offsets[p];
      // Several of the very smallest matrices share a line.
      if constexpr (kEntries * sizeof(R) > 16) fetch_past<kEntries>(matrix, ahead);
      std::memcpy(dense, matrix, kEntries * sizeof(R));
    }
  }

  const Job<N, R>& job_;
  Work<R> work_;  // The longest block, as the kernel sees it.
  BlockPlan<N, R, R> blocks_;
  Axes<3> rest_;  // Along which the blocks lie.
  Index inner_ = 1, length_,
        step_;  // The axes taken whole; the next one, and a block's part of it.
  Copy copies_[2];
};

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
