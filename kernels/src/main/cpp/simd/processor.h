// What differs between processors of one instruction set. processor.cpp has each kind's values.
#pragma once

#include "runtime/types.h"

namespace batchgemm {

struct Processor {
  // How far ahead an operand is prefetched: memory's latency times its bandwidth (square).
  Index prefetch_bytes;

  // How many times its operands must fill the last cache before a result would not stay there
  // (square, reread).
  double caches_outgrown;

  // The most bytes of operands that the caches still serve faster than memory does. A kind's value
  // is a cap on what follows from the above, as a virtual machine reports the whole socket's cache.
  Index most_cached_bytes;

  // The fewest threads for which memory bounds a batch, and not what each core can have in flight.
  Index saturating_threads;

  // Whether it pays to look up the pages of a batch ahead of the prefetches (square).
  bool opens_pages;

  // Whether several plain stores beat one masked store of AVX2 (square).
  bool has_slow_masked_stores;

  // The same for loads (rectangular).
  bool has_slow_masked_loads = false;

  // Whether turning results into place costs more than streaming them from a buffer (square).
  bool has_slow_permutes = false;

  // What is read of each entry of interleaved matrices at a time. More leaves L1, and less starts
  // more streams (shapes-orders).
  Index interleaved_run_bytes = 128;

  // The size of C from which gathering them beats the across kernel, which needs the pages of all
  // entries at once (shapes-orders).
  Index across_size = 16;

  // The most that a lone stream is prefetched ahead, where more disturbs the processor's own
  // prefetching (rectangular).
  Index lone_prefetch_bytes = kPage;

  // This is asked of the system.
  Index level1_bytes = 0;
};

// Set as the library loads.
extern const Processor kProcessor;

}  // namespace batchgemm
