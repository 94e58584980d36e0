// It comes straight from the system: an allocator would keep it after its thread has ended.
#include "runtime/scratch.h"

#ifdef _WIN32
#include <windows.h>
#else
#include <sys/mman.h>
#endif

namespace batchgemm {
namespace {

constexpr Index kBytes = kScratchBuffers * kScratchBufferBytes;

// A kernel may prefetch a little past a block, and from an unmapped page each prefetch costs a walk
// of the page tables. Reading maps the start of each buffer, which on Linux takes no memory.
char* with_starts_mapped(void* memory) {
  constexpr Index kStartBytes = 24 << 10;
  const volatile char* buffer = static_cast<char*>(memory);
  for (Index i = 0; i < kScratchBuffers; i++, buffer += kScratchBufferBytes) {
    for (Index at = 0; at <= kStartBytes; at += kPage) static_cast<void>(+buffer[at]);
  }
  return static_cast<char*>(memory);
}

#ifdef _WIN32

// MinGW frees a thread_local object before it destroys it, so Windows is asked to call back. That
// and the workers need this code for as long as the process lives.
DWORD new_slot() {
  HMODULE self;
  GetModuleHandleExA(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN,
                     reinterpret_cast<const char*>(&kBytes), &self);
  return FlsAlloc([](void* start) {
    if (start != nullptr) VirtualFree(start, 0, MEM_RELEASE);
  });
}

char* of_this_thread() {
  static const DWORD slot = new_slot();
  if (slot == FLS_OUT_OF_INDEXES) return nullptr;
  if (void* const kept = FlsGetValue(slot)) return static_cast<char*>(kept);
  void* const start = VirtualAlloc(nullptr, kBytes, MEM_RESERVE | MEM_COMMIT, PAGE_READWRITE);
  if (start == nullptr) return nullptr;
  if (FlsSetValue(slot, start)) return with_starts_mapped(start);
  VirtualFree(start, 0, MEM_RELEASE);
  return nullptr;
}

#else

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
    return start_ = with_starts_mapped(start);
  }

  ~Mapping() {
    if (start_ != nullptr) munmap(start_, kBytes);
  }

 private:
  char* start_ = nullptr;
};

char* of_this_thread() {
  thread_local Mapping memory;
  return memory.get();
}

#endif

}  // namespace

char* scratch() { return of_this_thread(); }

}  // namespace batchgemm
