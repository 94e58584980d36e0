// Finds a matrix in a batch that has several axes.
#pragma once

#include "kernel.cuh"

namespace batchgemm {

// As DeviceAxes.java packs it: for each axis, the fastest first, a size and each operand's stride.
struct Axes {
  Index count;
  Index words[192];
};

// Gives each operand's offset, in entries, at one place of the batch.
template <int operands>
BATCHGEMM_INLINE void locate(const Axes& axes, Index place, Index (&offsets)[operands]) {
#pragma unroll
  for (int x = 0; x < operands; x++) offsets[x] = 0;
#pragma unroll 1
  for (int axis = 0; axis < axes.count; axis++) {
    const int at = axis * (operands + 1);
    // The last axis needs no division, so a batch with one axis has none.
    const Index rest = axis + 1 < axes.count ? place / axes.words[at] : 0;
    const Index along = place - rest * axes.words[at];
#pragma unroll
    for (int x = 0; x < operands; x++) offsets[x] += along * axes.words[at + 1 + x];
    place = rest;
  }
}

}  // namespace batchgemm
