// What this processor has.
#pragma once

#include "problem.h"

namespace batchgemm {

Index level1_cache_bytes();

// The size of the largest cache; very large where the system does not tell.
Index last_cache_bytes();

bool is_intel();

InstructionSet best_instruction_set();

}  // namespace batchgemm
