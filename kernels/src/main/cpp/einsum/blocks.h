// Runs a list of other routines on each block of a stage. Stage.java says what the words mean.
#pragma once

#include "runtime/routine.h"
#include "runtime/scratch.h"

namespace batchgemm {

// After it come two words for each cut, its number of blocks and whether it is summed, and then the
// lists of calls: for a full block and for a last one, each as the first of its chunk and as a
// later one. NativeBlocks.java writes them.
struct Blocks {
  Call call;
  Index cuts, steps;
  Index groups, terms, chunks;
};

// The longest record that a step may have.
constexpr Index kMostStepWords = 256;

Status run_blocks(Blocks& blocks);

}  // namespace batchgemm
