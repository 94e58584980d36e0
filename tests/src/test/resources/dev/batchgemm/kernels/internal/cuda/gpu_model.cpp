// The state behind gpu_model.h, and what tests may do to it. It is part of the driver's double.
#include "gpu_model.h"

#include <cstdlib>
#include <cstring>
#include <map>
#include <string>
#include <utility>
#include <vector>

namespace gpu_model {

std::recursive_mutex mutex;
int architectures[kDevices] = {70, 80, 90};
bool peers[kDevices][kDevices];
bool host_is_reachable = true;

// ND4J frees memory until the process ends, so these are never destroyed.
auto& failures = *new std::map<std::string, int>;
auto& allocations = *new std::map<const void*, std::shared_ptr<Allocation>>;
auto& queues = *new std::map<std::pair<int, uintptr_t>, std::vector<std::function<int()>>>;
thread_local int contexts[8], depth;

// Whoever still uses freed memory finds NaNs.
Allocation::~Allocation() {
  std::memset(start, 255, bytes);
  asm volatile("" : : "r"(start) : "memory");
  std::free(start);
}

Counts& counts() {
  thread_local Counts own;
  return own;
}

int injected(const char* function) {
  std::lock_guard lock(mutex);
  return failures.empty() ? 0 : std::exchange(failures[function], 0);
}

int& runtime_device() {
  thread_local int device = -1;
  return device;
}

int current_device() { return depth == 0 ? runtime_device() : contexts[depth - 1]; }

bool is_ours(uintptr_t stream) {
  return stream == 0 || static_cast<int>(stream >> 8 & 255) == current_device() + 1;
}

bool enqueue(uintptr_t stream, std::function<int()> work) {
  std::lock_guard lock(mutex);
  if (is_ours(stream)) queues[{current_device(), stream}].push_back(std::move(work));
  return is_ours(stream);
}

int drain(uintptr_t stream) {
  std::lock_guard lock(mutex);
  const int device = stream == 0 ? current_device() : (stream >> 8 & 255) - 1;
  auto queue = queues.extract({device, stream});
  if (queue.empty()) return 0;
  for (const auto& work : queue.mapped()) {
    if (const int status = work()) return status;
  }
  return 0;
}

int drain_device() {
  std::lock_guard lock(mutex);
  for (;;) {
    const auto next = queues.lower_bound({current_device(), 0});
    if (next == queues.end() || next->first.first != current_device()) return 0;
    if (const int status = drain(next->first.second)) return status;
  }
}

void* allocate(size_t bytes, int device) {
  std::lock_guard lock(mutex);
  void* start;
  if (posix_memalign(&start, 256, bytes) != 0) return nullptr;
  counts().allocations += device != kPinned;
  allocations[start].reset(
      new Allocation{static_cast<char*>(std::memset(start, 255, bytes)), bytes, device});
  return start;
}

bool release(void* start) {
  std::lock_guard lock(mutex);
  return allocations.erase(start) == 1;
}

std::shared_ptr<Allocation> find(const void* at) {
  std::lock_guard lock(mutex);
  auto after = allocations.upper_bound(at);
  if (after == allocations.begin()) return nullptr;
  const auto& found = (--after)->second;
  return at < found->start + found->bytes ? found : nullptr;
}

bool fits(const void* at, size_t bytes) {
  const auto found = find(at);
  return !found || static_cast<const char*>(at) + bytes <= found->start + found->bytes;
}

bool is_reachable(int device, const void* at, size_t bytes) {
  if (host_is_reachable) return true;
  const auto found = find(at);
  return found && fits(at, bytes) &&
         (found->device == device || found->device == kPinned || peers[device][found->device]);
}

}  // namespace gpu_model
