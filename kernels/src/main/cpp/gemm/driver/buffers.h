// The uses of a thread's working memory.
#pragma once

#include "runtime/scratch.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

enum class Buffer {
  kGatheredA,
  kColumnsOfA,
  kGatheredB,
  kColumnsOfB,
  kProducts,
  kStreamed,
  kChunkSum,
  kTotal,
  kCount
};

static_assert(static_cast<Index>(Buffer::kCount) < kScratchBuffers);

// A plan, which needs only layouts, passes no scratch.
template <class T>
T* buffer(char* scratch, Buffer use) {
  return reinterpret_cast<T*>(reinterpret_cast<Index>(scratch) +
                              static_cast<Index>(use) * kScratchBufferBytes);
}

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
