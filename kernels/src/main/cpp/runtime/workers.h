// One pool of threads for the whole process.
#pragma once

#include "runtime/scratch.h"

namespace batchgemm {

using Task = void (*)(const void* context, Index task, char* scratch);

// Runs tasks 0 to count - 1 on the caller, which must have its scratch(), and on at most
// threads - 1 workers. While another caller has the workers, the caller runs them all.
void run_tasks(Index threads, Index count, Task task, const void* context);

}  // namespace batchgemm
