// A batch as a short list of axes, the fastest first, and the walk through it. See Axis.java.
#pragma once

#include "runtime/types.h"

namespace batchgemm {

// An array has at most 32 axes, and cutting one in two adds another.
constexpr int kMostAxes = 36;

// Strides count entries, and are 0 where an operand is shared.
template <int kOperands>
struct Axis {
  Index size;
  Index stride[kOperands];
};

template <int kOperands>
struct Axes {
  int rank = 0;
  Axis<kOperands> axis[kMostAxes];

  // The axes that NativeRoutine.java has put after a record.
  static Axes read(const Index* words, Index rank) {
    Axes axes;
    for (; axes.rank < rank; axes.rank++) {
      axes.axis[axes.rank].size = *words++;
      for (Index& stride : axes.axis[axes.rank].stride) stride = *words++;
    }
    return axes;
  }

  void add(const Axis<kOperands>& slowest) { axis[rank++] = slowest; }

  Index count() const {
    Index product = 1;
    for (int i = 0; i < rank; i++) product *= axis[i].size;
    return product;
  }
};

// A place in a batch: its index along each axis, and each operand's offset in entries.
template <int kOperands>
class Cursor {
 public:
  // At the matrix of this number, in a batch that is not empty.
  Cursor(const Axes<kOperands>& axes, Index number) : axes_(axes) {
    for (int i = 0; i < axes.rank; i++) {
      const Axis<kOperands>& axis = axes.axis[i];
      index[i] = 0;
      if (number == 0) continue;
      index[i] = number % axis.size, number /= axis.size;
      for (int x = 0; x < kOperands; x++) offset[x] += index[i] * axis.stride[x];
    }
  }

  // Moves on by one matrix; from the last, to the first.
  void advance() {
    for (int i = 0; i < axes_.rank; i++) {
      const Axis<kOperands>& axis = axes_.axis[i];
      const bool wraps = ++index[i] == axis.size;
      const Index move = wraps ? 1 - axis.size : 1;
      for (int x = 0; x < kOperands; x++) offset[x] += move * axis.stride[x];
      if (!wraps) return;
      index[i] = 0;
    }
  }

  Index index[kMostAxes];
  Index offset[kOperands] = {};

 private:
  const Axes<kOperands>& axes_;
};

}  // namespace batchgemm
