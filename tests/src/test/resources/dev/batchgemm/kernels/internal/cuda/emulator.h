// A test double of a GPU's multiprocessors.
#pragma once

#include <functional>
#include <string>
#include <vector>

namespace emulator {

struct Launch {
  std::string library;  // Holds the kernel, compiled with host_cuda.h.
  std::string name;
  int blocks, threads, shared_bytes;
  std::vector<long> args;
  int skipped_barrier;  // The line of a __syncthreads() to leave out, or 0.
  std::function<bool(const void*, size_t)> is_reachable;  // Empty if all memory is.
};

// Runs a grid to its end or to its first fault, and returns that fault or nothing.
std::string run(const Launch& launch);

}  // namespace emulator
