// Cuts a batch of several axes into boxes: runs of evenly spaced matrices along one axis, each long
// enough to repay a call of a kernel, in an order in which the cache keeps what they share.
#pragma once

#include <utility>

#include "batch/axes.h"

namespace batchgemm {

template <int kOperands>
class Boxes {
 public:
  // Boxes lie along the first axis that has `least` matrices, or else along the longest. If that is
  // the first of all, a box has up to `most`. If not, the boxes that interleave in memory follow
  // one another, and have about `together` in all.
  Boxes(const Axes<kOperands>& axes, Index least, Index most, Index together) {
    int along = 0;
    for (int i = 1; i < axes.rank && axes.axis[along].size < least; i++) {
      if (axes.axis[i].size > axes.axis[along].size) along = i;
    }
    for (int i = 0; i < along; i++) rest_.add(axes.axis[i]);
    run_ = axes.axis[along], length_ = run_.size;
    run_.size = min(length_, along == 0 ? most : max(least, together / rest_.count()));
    // Multiples of this fill whole vectors with the smallest matrices.
    if (run_.size < length_ && run_.size > 16) {
      const Index even = divide_up(length_, divide_up(length_, run_.size));
      run_.size = min(divide_up(even, 16), run_.size / 16) * 16;
    }

    Axis<kOperands> parts{divide_up(length_, run_.size), {}};
    for (int x = 0; x < kOperands; x++) parts.stride[x] = run_.stride[x] * run_.size;
    rest_.add(parts);
    cut_at_ = onward_at_ = along;
    // The next part comes after the axes along which some operand takes a shorter step.
    for (int i = along + 1; i < axes.rank; i++) {
      rest_.add(axes.axis[i]);
      if (cut_at_ + 2 == rest_.rank &&
          (parts.size == 1 || nearest(axes.axis[i]) < nearest(parts))) {
        std::swap(rest_.axis[cut_at_], rest_.axis[cut_at_ + 1]);
        cut_at_++;
      }
    }
  }

  // The matrices of a whole box.
  const Axis<kOperands>& run() const { return run_; }

  // The axes along which the boxes lie, for a Cursor.
  const Axes<kOperands>& axes() const { return rest_; }

  // The one of those along which the walk comes to new memory.
  const Axis<kOperands>& onward() const { return rest_.axis[onward_at_]; }

  // The boxes of the fewest steps along that axis that pass so many matrices.
  Index lead(Index matrices) const {
    Index step = 1;
    for (int i = 0; i < onward_at_; i++) step *= rest_.axis[i].size;
    return step * divide_up(matrices, step * run_.size);
  }

  Index matrices(const Cursor<kOperands>& box) const {
    return min(run_.size, length_ - box.index[cut_at_] * run_.size);
  }

 private:
  static Index nearest(const Axis<kOperands>& axis) {
    Index least = 0;
    for (const Index stride : axis.stride) {
      if (stride > 0 && (least == 0 || stride < least)) least = stride;
    }
    return least;
  }

  Axes<kOperands> rest_;
  Axis<kOperands> run_;
  Index length_;
  int cut_at_, onward_at_;
};

}  // namespace batchgemm
