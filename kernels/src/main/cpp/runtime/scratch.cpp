// It comes straight from the system: an allocator would keep it after its thread has ended.
#include "runtime/scratch.h"

#include <sys/mman.h>

namespace batchgemm {
namespace {

constexpr Index kBytes = kScratchBuffers * kScratchBufferBytes;

class Mapping {
 public:
  char* get() {
    if (start_ != nullptr) return start_;
    void* const start =
        mmap(nullptr, kBytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (start == MAP_FAILED) return nullptr;
#ifdef MADV_NOHUGEPAGE
    madvise(start, kBytes, MADV_NOHUGEPAGE);  // One touched byte would else cost 2 MB.
#endif
    return start_ = static_cast<char*>(start);
  }

  ~Mapping() {
    if (start_ != nullptr) munmap(start_, kBytes);
  }

 private:
  char* start_ = nullptr;
};

}  // namespace

char* scratch() {
  thread_local Mapping memory;
  return memory.get();
}

}  // namespace batchgemm
