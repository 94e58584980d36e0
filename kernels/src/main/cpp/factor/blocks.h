// Cuts a range of a batch into blocks, and says where each operand of a block lies.
#pragma once

#include "batch/axes.h"
#include "factor/transfer.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {
namespace factor {

// The most matrices in a block.
constexpr int kBlockMatrices = 128;

class Blocks {
 public:
  // A block has up to `capacity` matrices, a multiple of `width`. With `keeps_to_runs` they differ
  // only along the first axis.
  Blocks(const FactorJob& job, const Axes<kFactorOperands>& axes, Index real_bytes, int width,
         int capacity, bool keeps_to_runs)
      : job_(job), axes_(axes), width_(width), capacity_(capacity), keeps_to_runs_(keeps_to_runs) {
    for (int x = 0; x < kFactorOperands; x++) {
      bytes_[x] = job.operand[x].is_integer ? sizeof(std::int32_t) : real_bytes;
      if (job.operand[x].address == 0 && x != kStatusOperand) continue;
      for (int p = 0; p < capacity; p++) even_[x][p] = p * axes.axis[0].stride[x] * bytes_[x];
    }
  }

  // Moves to the block that starts at one matrix and ends before another, and returns its size.
  int take(Index begin, Index end) {
    Cursor<kFactorOperands> cursor(axes_, begin);
    for (int x = 0; x < kFactorOperands; x++) start_[x] = cursor.offset[x] * bytes_[x];
    const Index in_run = min(axes_.axis[0].size - cursor.index[0], end - begin);
    is_even_ = in_run >= width_ && (keeps_to_runs_ || axes_.axis[0].size >= 4 * width_);
    Index count = min(capacity_, keeps_to_runs_ ? in_run : end - begin);
    if (is_even_) count = min(count, in_run / width_ * width_);
    groups_ = static_cast<int>(divide_up(count, width_));
    for (int p = 0; !is_even_ && p < groups_ * width_; p++) {
      for (int x = 0; x < kFactorOperands; x++) {
        uneven_[x][p] = cursor.offset[x] * bytes_[x] - start_[x];
      }
      if (p + 1 < count) cursor.advance();
    }
    return static_cast<int>(count);
  }

  int groups() const { return groups_; }

  // The bytes from one matrix to the next along the first axis.
  Index matrix_bytes(int x) const { return axes_.axis[0].stride[x] * bytes_[x]; }

  Spread spread(int x, Index repeat) const {
    const FactorOperand& operand = job_.operand[x];
    return {operand.address + start_[x] + repeat * operand.repeat_stride * bytes_[x],
            is_even_ ? even_[x] : uneven_[x], groups_, is_even_ && axes_.axis[0].stride[x] == 1};
  }

  // The entries from the start of the status to that of a matrix of the block.
  Index status_offset(int matrix) const {
    const Spread status = spread(kStatusOperand, 0);
    return (start_[kStatusOperand] + status.offsets[matrix]) / bytes_[kStatusOperand];
  }

 private:
  const FactorJob& job_;
  const Axes<kFactorOperands>& axes_;
  const int width_, capacity_;
  const bool keeps_to_runs_;
  Index bytes_[kFactorOperands], start_[kFactorOperands];
  Index even_[kFactorOperands][kBlockMatrices], uneven_[kFactorOperands][kBlockMatrices];
  bool is_even_ = false;
  int groups_ = 0;
};

}  // namespace factor
}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
