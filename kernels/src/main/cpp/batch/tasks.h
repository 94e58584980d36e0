// Divides a range among threads.
#pragma once

#include "runtime/tuning.h"
#include "runtime/workers.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

// Calls body(begin, end, scratch) on disjoint ranges that together are 0 to count - 1. A
// thread's share is cut no finer than into ranges of `least`.
template <class Body>
void split(Index threads, Index count, Index least, Body body) {
  if (threads == 1) return body(0, count, scratch());
  const Index per_thread = min(tuning::kTasksPerThread, max(1, count / (threads * max(1, least))));
  Index size = divide_up(count, threads * per_thread);
  // Whole vectors of the smallest matrices, and cache lines that no two threads write.
  if (size > 4 * kCacheLine) size = divide_up(size, kCacheLine) * kCacheLine;
  const auto task = [&](Index i, char* own) { body(i * size, min(count, (i + 1) * size), own); };
  const Task call = [](const void* context, Index i, char* own) {
    (*static_cast<decltype(task)*>(context))(i, own);
  };
  run_tasks(threads, divide_up(count, size), call, &task);
}

template <class Body>
void split(Index threads, Index count, Body body) {
  split(threads, count, 1, body);
}

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
