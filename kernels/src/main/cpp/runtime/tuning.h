// The thresholds of the threads, with what each trades and the benchmark suite that sets it.
#pragma once

#include "runtime/types.h"

namespace batchgemm::tuning {

// The least traffic for which one more thread repays waking it (paper-batch).
constexpr Index kBytesPerThread = 192 << 10;

// How many flops take as long as one byte of cached traffic, to weigh large matrices (large).
constexpr Index kFlopsPerByte = 4;

// Pieces of work per thread: more evens out a late or slow thread, fewer restarts prefetching less.
constexpr Index kTasksPerThread = 8;

// The least traffic in such a piece (square, at size 1).
constexpr Index kTaskBytes = 320 << 10;

// How long an idle worker spins before it sleeps: waking one costs more than a whole small call.
constexpr Index kSpinMicroseconds = 200;

// How long a thread spins before it offers its core to others. In a virtual machine, that system
// call can halve the speed of the next task (square, at size 3).
constexpr Index kUnyieldingMicroseconds = 20;

}  // namespace batchgemm::tuning
