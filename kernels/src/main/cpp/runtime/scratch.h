// Each thread's working memory.
#pragma once

#include "runtime/types.h"

namespace batchgemm {

// A thread's working memory is this many buffers. Their odd size spreads them over the cache's
// sets. Pages that no call has needed are never written, and so cost nothing. The last buffer is
// left to a routine that calls others.
constexpr Index kScratchBuffers = 9;
constexpr Index kScratchBufferBytes = (512 << 10) + kPage + 17 * kCacheLine;

// Returns this thread's working memory, aligned to a cache line, or null if there is none to have.
char* scratch();

}  // namespace batchgemm
