// Cuts a batch of several axes into boxes, each of which a kernel takes as one run of matrices. A
// box is a part of the first axis or, if that is short, all of the first few and a part of the
// next. Where an operand's matrices in it are not evenly spaced, one list of offsets serves every
// box.
#pragma once

#include <utility>

#include "batch/axes.h"

namespace batchgemm {

template <int kOperands>
class Boxes {
 public:
  // The most matrices in a box of several axes.
  static constexpr Index kMostListed = 512;

  // A first axis of `least` matrices or more is cut into parts of at most `part`. A shorter one
  // makes boxes of at most `listed`. A stride counts units of so many `bytes`.
  Boxes(const Axes<kOperands>& axes, Index least, Index part, Index listed, Index bytes) {
    listed = min(listed, kMostListed);
    int cut = 0;
    const bool is_short = axes.axis[0].size < min(least, listed);
    for (; is_short && cut + 1 < axes.rank && inner_ * axes.axis[cut].size <= listed / 2; cut++)
      inner_ *= axes.axis[cut].size;
    length_ = axes.axis[cut].size;
    step_ = min(length_, cut == 0 ? part : listed / inner_);
    // Multiples of this fill whole vectors with the smallest matrices.
    if (step_ < length_ && step_ > 16) step_ -= step_ % 16;

    Axis<kOperands> parts{divide_up(length_, step_), {}};
    for (int x = 0; x < kOperands; x++) {
      parts.stride[x] = axes.axis[cut].stride[x] * step_;
      next_[x] = axes.axis[0].stride[x];
      is_listed_[x] = false;
      for (int i = 0; i < cut; i++)
        is_listed_[x] |= axes.axis[i + 1].stride[x] != axes.axis[i].stride[x] * axes.axis[i].size;
      if (is_listed_[x]) list_offsets(axes, x, bytes);
    }
    // The parts of a long axis come after the axes along which some operand takes a shorter step,
    // so that what those share stays in the cache.
    rest_.add(parts);
    for (int i = cut + 1; i < axes.rank; i++) {
      rest_.add(axes.axis[i]);
      const bool is_last = cut_at_ + 2 == rest_.rank;
      if (is_last && (parts.size == 1 || (cut == 0 && nearest(axes.axis[i]) < nearest(parts)))) {
        std::swap(rest_.axis[cut_at_], rest_.axis[cut_at_ + 1]);
        cut_at_++;
      }
    }
  }

  // The axes along which the boxes lie, for a Cursor.
  const Axes<kOperands>& axes() const { return rest_; }

  Index most_matrices() const { return inner_ * step_; }

  Index matrices(const Cursor<kOperands>& box) const {
    return inner_ * min(step_, length_ - box.index[cut_at_] * step_);
  }

  // The bytes from an operand's first matrix in a box to each of them, or null if its matrices are
  // next() apart.
  const Index* list(int operand) const { return is_listed_[operand] ? lists_[operand] : nullptr; }

  Index next(int operand) const { return is_listed_[operand] ? 0 : next_[operand]; }

 private:
  static Index nearest(const Axis<kOperands>& axis) {
    Index least = 0;
    for (const Index stride : axis.stride) {
      if (stride > 0 && (least == 0 || stride < least)) least = stride;
    }
    return least;
  }

  void list_offsets(const Axes<kOperands>& axes, int x, Index bytes) {
    Index* const list = lists_[x];
    list[0] = 0;
    for (Index done = 1, i = 0; done < most_matrices(); i++) {
      const Index end = min(done * axes.axis[i].size, most_matrices());
      const Index step = axes.axis[i].stride[x] * bytes;
      for (Index p = done; p < end; p++) list[p] = list[p - done] + step;
      done = end;
    }
  }

  Axes<kOperands> rest_;
  int cut_at_ = 0;
  Index inner_ = 1, length_, step_;
  Index next_[kOperands];
  bool is_listed_[kOperands];
  Index lists_[kOperands][kMostListed];
};

}  // namespace batchgemm
