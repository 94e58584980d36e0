// What this processor has.
#pragma once

#include "problem.h"

namespace batchgemm {

Index level1_cache_bytes();

// The most bytes of operands that the caches still serve faster than memory does.
Index most_cached_bytes();

// The fewest threads for which memory bounds a batch, and not what each core can have in flight.
Index saturating_threads();

bool is_intel();

// Whether it pays to look up the pages of a batch ahead of the prefetches. Intel's processors do
// that themselves, and lose a twentieth to the extra instructions.
inline bool should_open_pages() { return !is_intel(); }

InstructionSet best_instruction_set();

}  // namespace batchgemm
