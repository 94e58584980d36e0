// One pool of threads for the whole process, and each thread's working memory.
#pragma once

#include "problem.h"
#include "tuning.h"

namespace batchgemm {

// A thread's working memory is this many buffers, each large enough for a piece of any operand.
// Past the start of each, pages that no call has needed are never touched, and so cost nothing.
constexpr Index kScratchBuffers = 8;
constexpr Index kScratchBufferBytes = tuning::kPieceSize * tuning::kPieceDepth * 16 + 4096 + 1088;

// Returns this thread's working memory, aligned to a cache line, or null if there is none to have.
char* scratch();

using Task = void (*)(const void* context, Index task, char* scratch);

// Runs tasks 0 to count - 1 on the caller, which must have its scratch(), and on at most
// threads - 1 workers. While another caller has the workers, the caller runs them all.
void run_tasks(Index threads, Index count, Task task, const void* context);

}  // namespace batchgemm
