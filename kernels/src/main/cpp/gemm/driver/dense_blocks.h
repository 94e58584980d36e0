// The smallest matrices in batches with short axes, such as elements by quadrature points, or
// heads. A block spans several axes, and its operands are made dense in L1 so that the dense
// kernels take them: a shared input is repeated, and columns that lie apart are brought together.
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
        job.kept.axis[0].size > block_of(job).count / 2)
      return false;
    if (is_whole(w.a, w.m, w.k) && is_whole(w.b, w.k, w.n) && has_dense_result(job)) return true;
    // The strided kernel is as fast with longer columns, and faster in its form for one part.
    return !w.is_listed() && !is_quad<N>(w) && w.a.row == 1 && w.b.row == 1 && w.c.row == 1 &&
           w.factors.beta.is(0) && max(w.m, w.k) * N::kBytes < kTinySize * Index{sizeof(double)};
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
    plan(0, w.a, w.m, w.k, cut + 1), plan(1, w.b, w.k, w.n, cut + 1);
    plan(2, w.c, w.m, w.n, cut + 1);
    Cursor<3> place(axes, 0);
    for (Index p = 0; p < inner_ * step_; p++, place.advance()) {
      for (int x = 0; x < 3; x++) copies_[x].offsets[p] = place.offset[x];
    }
  }

  std::string describe() const { return blocks_.describe() + ", in dense blocks"; }

  void run() const {
    const Index least = tuning::kTaskBytes / (work_.count * work_.entries() * N::kBytes);
    split(job_.threads, rest_.count(), least, [this](Index begin, Index end, char* scratch) {
      for (Cursor<3> block(rest_, begin); begin < end; begin++, block.advance()) {
        Work<R> w = moved(work_, block.offset);
        w.count = inner_ * min(step_, length_ - block.index[0] * step_);
        R* const result = w.c.at(0);
        stage(w.a, copies_[0], w.count, buffer<R>(scratch, Buffer::kChunkSum));
        stage(w.b, copies_[1], w.count, buffer<R>(scratch, Buffer::kTotal));
        stage(w.c, copies_[2], 0, buffer<R>(scratch, Buffer::kStreamed));
        blocks_.run(w, scratch);
        if (copies_[2].move != nullptr) copies_[2].move(copies_[2], result, w.c.at(0), w.count);
      }
    });
  }

 private:
  static constexpr Index kMostMatrices = 256;

  // How an operand's block gets into a dense buffer or, for C, out of one.
  struct Copy {
    void (*move)(const Copy&, R* operand, R* dense, Index count) = nullptr;
    Index stride, ahead;  // Between the runs of a matrix; in bytes, to the next block.
    Index offsets[kMostMatrices];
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
    const Index fitting = tuning::kStagedBlockBytes / (((w.m + w.n) * w.k + w.m * w.n) * N::kBytes);
    Work<R> block = job.along({min(fitting, kMostMatrices), {w.m * w.k, w.k * w.n, w.m * w.n}});
    if (!is_whole(w.a, w.m, w.k)) block.a.column = w.m;
    if (!is_whole(w.b, w.k, w.n)) block.b.column = w.k;
    block.c.column = w.m;
    return block;
  }

  // A block spans the first `rank` axes.
  void plan(int operand, const Matrices<R>& x, Index rows, Index columns, int rank) {
    const bool is_one_run = is_whole(x, rows, columns);
    if (is_one_run && is_dense_over(job_.kept, rank, operand, rows * columns)) return;
    Copy& copy = copies_[operand];
    copy.stride = is_one_run ? rows : x.column;
    copy.ahead = rest_.axis[0].stride[operand] * sizeof(R);
    if (is_one_run && operand < 2) {
      copy.move = with_constant<kTinySize * kTinySize>(
          rows * columns, [](auto size) { return &move<decltype(size)::value, 1, false>; });
      return;
    }
    copy.move = with_tiny_sizes(rows, columns, [operand](auto r, auto c) {
      constexpr int kRows = decltype(r)::value, kColumns = decltype(c)::value;
      return operand < 2 ? &move<kRows, kColumns, false> : &move<kRows, kColumns, true>;
    });
  }

  // Copies `count` matrices, if the operand needs that, and has x say where the kernel finds them.
  static void stage(Matrices<R>& x, const Copy& copy, Index count, R* dense) {
    if (copy.move == nullptr) return;
    copy.move(copy, x.at(0), dense, count);
    x.start = reinterpret_cast<Index>(dense), x.ahead = 0;
  }

  template <int kLength, int kRuns, bool kIsResult>
  static void move(const Copy& copy, R* operand, R* dense, Index count) {
    const Index stride = copy.stride, ahead = copy.ahead;
    for (Index p = 0; p < count; p++) {
      R* run = operand + copy.offsets[p];
      BATCHGEMM_UNROLL
      for (int r = 0; r < kRuns; r++, run += stride, dense += kLength) {
        // Several of the very smallest matrices share a line.
        if constexpr (kRuns * kLength * sizeof(R) > 16) fetch_past<kLength>(run, ahead);
        std::memcpy(kIsResult ? run : dense, kIsResult ? dense : run, kLength * sizeof(R));
      }
    }
  }

  const Job<N, R>& job_;
  Work<R> work_;  // The longest block, as the kernel sees it.
  BlockPlan<N, R, R> blocks_;
  Axes<3> rest_;  // Along which the blocks lie.
  Index inner_ = 1, length_,
        step_;  // The axes taken whole; the next one, and a block's part of it.
  Copy copies_[3];
};

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
