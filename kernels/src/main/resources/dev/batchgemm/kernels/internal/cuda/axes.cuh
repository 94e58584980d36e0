// Finds a matrix in a batch that has several axes.
#pragma once

#include "kernel.cuh"

namespace batchgemm {

// As DeviceAxes.java packs it: for each axis, the fastest first, a size and each operand's stride.
struct Axes {
  Index count;
  Index words[192];
};

// Gives each operand's offset, in entries, at one place along the axes from `first` to below `end`.
template <int operands>
BATCHGEMM_INLINE void locate(const Axes& axes, int first, int end, Index place,
                             Index (&offsets)[operands]) {
#pragma unroll
  for (int x = 0; x < operands; x++) offsets[x] = 0;
#pragma unroll 1
  for (int axis = first; axis < end; axis++) {
    const int at = axis * (operands + 1);
    // The last axis needs no division, so a batch with one axis has none.
    const Index rest = axis + 1 < end ? place / axes.words[at] : 0;
    const Index along = place - rest * axes.words[at];
#pragma unroll
    for (int x = 0; x < operands; x++) offsets[x] += along * axes.words[at + 1 + x];
    place = rest;
  }
}

// The same along all axes.
template <int operands>
BATCHGEMM_INLINE void locate(const Axes& axes, Index place, Index (&offsets)[operands]) {
  locate(axes, 0, static_cast<int>(axes.count), place, offsets);
}

}  // namespace batchgemm
