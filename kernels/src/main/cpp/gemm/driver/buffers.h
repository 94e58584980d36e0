// The uses of a thread's working memory, through which blocks of matrices pass.
#pragma once

#include "runtime/scratch.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

// Where a block lies in a run of matrices.
struct Place {
  bool is_first;     // A shared operand has not been copied yet.
  bool is_followed;  // By kTinyRound matrices or more.
};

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
