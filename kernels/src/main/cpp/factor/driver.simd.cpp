// Takes a batch through a kernel, a few kilobytes at a time: into lanes, through the body, and
// back.

#include <atomic>

#include "batch/streamer.h"
#include "batch/tasks.h"
#include "factor/blocks.h"
#include "factor/kernel.h"
#include "simd/processor.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {
namespace factor {

// The working memory of a block. A smaller one costs more calls, and a larger one leaves memory
// idle for longer (solvers).
constexpr Index kBlockBytes = 8 << 10;

constexpr Status kNoFailure = INT64_MAX;

template <class R>
class Driver {
  using V = Vector<R>;

  static constexpr int kWidth = kLanes<R>;

 public:
  explicit Driver(const FactorJob& job)
      : job_(job),
        axes_(Axes<kFactorOperands>::read(tail_of(job), job.rank)),
        shape_{static_cast<int>(job.m), static_cast<int>(job.n), static_cast<int>(job.r),
               static_cast<int>(job.flags), job.tolerance},
        kernel_(choose()) {
    if (axes_.rank == 0) axes_.add({1, {}});
    for (int x = 0; x < kFactorOperands; x++) {
      if (is(x, false, false) && axes_.axis[0].stride[x] != 0) is_shared_ = false;
    }
  }

  Status run() {
    const Index bytes = (kernel_.kept_size + kernel_.sides_size) * Index{kVectorBytes};
    if (bytes > kScratchBuffers * kScratchBufferBytes) return kNoMemory;
    const Index count = axes_.count(), groups = divide_up(count, kWidth);
    const Index block_bytes = is_shared_ ? max(1, kernel_.sides_size) * kVectorBytes : bytes;
    block_groups_ = min(min(groups, kBlockMatrices / kWidth), max(1, kBlockBytes / block_bytes));
    streams_ = should_stream();
    split(job_.call.threads, groups, block_groups_, [&](Index begin, Index end, char* memory) {
      const Index stop = min(count, end * kWidth);
      V* const vectors = reinterpret_cast<V*>(memory);
      if (kernel_.dense != nullptr && is_gapless()) {
        run_dense(begin * kWidth, stop, vectors);
      } else {
        run(begin * kWidth, stop, vectors);
      }
    });
    return failure_ == kNoFailure ? kDone : failure_.load();
  }

 private:
  LaneKernel<V> choose() const {
    V* const memory = reinterpret_cast<V*>(scratch());
    switch (job_.body) {
#define BATCHGEMM_CASE(Body) \
  case BodyName::k##Body:    \
    return lane_kernel<BodyName::k##Body>(job_, shape_, memory);
      BATCHGEMM_BODIES(BATCHGEMM_CASE)
#undef BATCHGEMM_CASE
    }
    __builtin_trap();  // Java finds no other name.
  }

  bool is(int x, bool output, bool side) const {
    const FactorOperand& operand = job_.operand[x];
    return operand.address != 0 && operand.is_output == output && operand.is_side == side;
  }

  // Whether there is one square input and one result, of its size and order or of one entry, and
  // neither has gaps.
  bool is_gapless() const {
    if (axes_.rank != 1 || !is(1, true, false) || job_.operand[2].address != 0) return false;
    const FactorOperand &a = job_.operand[0], &result = job_.operand[1];
    const Index n = a.rows, results = result.rows * result.columns;
    const Index* const strides = axes_.axis[0].stride;
    const bool is_alike = results == n * n && result.row_stride == a.row_stride &&
                          result.column_stride == a.column_stride;
    return (job_.type == Type::kDouble || job_.type == Type::kFloat) && a.columns == n &&
           min(a.row_stride, a.column_stride) == 1 && max(a.row_stride, a.column_stride) == n &&
           strides[0] == n * n && strides[1] == results && (results == 1 || is_alike);
  }

  // Whether the result is too large to stay in cache. The dense kernels gain nothing by it.
  bool should_stream() const {
    const FactorOperand &a = job_.operand[0], &result = job_.operand[1];
    const double bytes = 2.0 * axes_.count() * result.rows * result.columns * sizeof(R);
    return kHasStreams && bytes > kProcessor.most_cached_bytes &&
           job_.call.threads >= kProcessor.saturating_threads && kernel_.dense == nullptr &&
           is_gapless() && result.address != a.address;
  }

  // Leaves to run() the last matrices, and a block from each group that has a bad one.
  void run_dense(Index begin, Index end, V* memory) {
    const auto address = [&](int x, Index matrix, Index bytes) {
      return job_.operand[x].address + matrix * axes_.axis[0].stride[x] * bytes;
    };
    for (Index at = begin, stop; at < end; at = stop) {
      const DenseRange range = {address(0, at, sizeof(R)), address(1, at, sizeof(R)),
                                (end - at) / kWidth, job_.operand[0].row_stride == 1};
      const Index good = at + kernel_.dense(shape_, range) * kWidth;
      for (; job_.operand[kStatusOperand].address != 0 && at < good; at++) {
        *reinterpret_cast<std::int32_t*>(address(kStatusOperand, at, sizeof(std::int32_t))) = kGood;
      }
      stop = min(end, good + kBlockMatrices);
      if (good < stop) run(good, stop, memory);
    }
  }

  void run(Index begin, Index end, V* memory) {
    const Index real_bytes =
        job_.type == Type::kDouble || job_.type == Type::kFloat ? sizeof(R) : 2;
    Blocks blocks(job_, axes_, real_bytes, kWidth, block_groups_ * kWidth, is_shared_);
    V* const sides = memory + kernel_.kept_size * (is_shared_ ? 1 : block_groups_);
    Groups<V> groups = {0, memory, sides, is_shared_ ? 0 : kernel_.kept_size, kernel_.sides_size};
    V* const spare = sides + kernel_.sides_size * block_groups_;
    Streamer streamer(reinterpret_cast<char*>(spare),
                      job_.operand[1].address + begin * blocks.matrix_bytes(1));
    bool has_failures = false;
    for (Index at = begin, count; at < end; at += count) {
      count = blocks.take(at, end);
      if (!is_shared_ || at == begin || at % axes_.axis[0].size == 0) {
        groups.count = is_shared_ ? 1 : blocks.groups();
        move<true>(false, blocks, groups, 0);
        if (!is_shared_) aim(blocks, groups);
        has_failures = kernel_.factor(shape_, groups);
      }
      groups.count = blocks.groups();
      if (has_failures) report(blocks, groups), spoil(false, groups);
      move<false>(false, blocks, groups, 0, streams_ ? streamer.block() : 0);
      if (streams_) streamer.send(count * blocks.matrix_bytes(1));
      for (Index repeat = 0; kernel_.sides_size > 0 && repeat < job_.repeats; repeat++) {
        move<true>(true, blocks, groups, repeat);
        kernel_.apply(shape_, groups);
        if (has_failures) spoil(true, groups);
        move<false>(true, blocks, groups, repeat);
      }
    }
    if (streams_) streamer.finish();
  }

  // Names the next block for prefetches, where its matrices follow one another closely.
  void aim(const Blocks& blocks, Groups<V>& groups) const {
    for (int i = 0, x = 0; i < 2; i++) {
      while (i == 1 && x < kStatusOperand && !job_.operand[x].is_output) x++;
      const FactorOperand& operand = job_.operand[x];
      const Spread spread = blocks.spread(x, 0);
      const bool is_close = axes_.axis[0].stride[x] <= 2 * operand.rows * operand.columns;
      const bool is_useful =
          operand.address != 0 && is_close && !spread.is_interleaved && !(i == 1 && streams_);
      groups.group_bytes[i] = is_useful ? blocks.matrix_bytes(x) * kWidth : 0;
      groups.later[i] = spread.address + groups.count * groups.group_bytes[i];
    }
  }

  // A `buffer` stands in for the place of operand 1.
  template <bool kIsLoad>
  void move(bool side, const Blocks& blocks, const Groups<V>& groups, Index repeat,
            Index buffer = 0) const {
    for (int x = 0; x < kFactorOperands; x++) {
      if (!is(x, !kIsLoad, side)) continue;
      Spread spread = blocks.spread(x, repeat);
      spread.groups = groups.count;
      if (x == 1 && buffer != 0) spread.address = buffer;
      Transfer<R, kIsLoad>::run(job_.type, job_.operand[x], spread,
                                (side ? groups.sides : groups.kept) + kernel_.place[x],
                                side ? groups.sides_step : groups.kept_step);
    }
  }

  // Fills the results of bad matrices with NaN.
  void spoil(bool side, const Groups<V>& groups) const {
    for (int x = 0; x < kStatusOperand; x++) {
      for (int g = 0; is(x, true, side) && g < groups.count; g++) {
        V* const kept = groups.kept + g * groups.kept_step;
        V* const result = (side ? groups.sides + g * groups.sides_step : kept) + kernel_.place[x];
        for (Index i = 0; i < job_.operand[x].rows * job_.operand[x].columns; i++) {
          result[i] = *kept == V{} ? result[i] : not_a_number<V>();
        }
      }
    }
  }

  void report(const Blocks& blocks, const Groups<V>& groups) {
    for (int p = 0; p < groups.count * kWidth; p++) {
      const auto status =
          static_cast<Index>(groups.kept[p / kWidth * groups.kept_step][p % kWidth]);
      if (status == kGood) continue;
      const Status found = failure(blocks.status_offset(p), status);
      Status least = failure_;
      while (found < least && !failure_.compare_exchange_weak(least, found)) continue;
    }
  }

  const FactorJob& job_;
  Axes<kFactorOperands> axes_;
  const Shape shape_;
  const LaneKernel<V> kernel_;
  bool is_shared_ = true;  // Whether the first axis has one matrix to factor.
  bool streams_ = false;
  Index block_groups_ = 1;
  std::atomic<Status> failure_{kNoFailure};
};

}  // namespace factor
}  // namespace BATCHGEMM_SET

template <>
Status run_factor<kSet>(const FactorJob& job) {
  if (scratch() == nullptr) return kNoMemory;
  return job.type == Type::kDouble ? factor::Driver<double>(job).run()
                                   : factor::Driver<float>(job).run();
}

}  // namespace batchgemm
