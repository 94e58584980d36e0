// Whether work waits for memory, which decides how its C is written.
#pragma once

#include "gemm/kernel/work.h"
#include "gemm/tuning.h"
#include "simd/processor.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

// The vector multiplies that go with a cache line of traffic.
template <class N, class In, class Out>
double intensity(const Work<In, Out>& w) {
  const double multiplies = 1.0 * w.m * w.n * w.k * N::kParts / N::kPerVector;
  return multiplies * kCacheLine / (w.entries() * N::kParts * sizeof(In));
}

// Whether the operands of a whole call are more than the caches hold, and its threads can ask for
// them as fast as memory gives.
inline bool outgrows_caches(double bytes, Index threads) {
  return bytes > kProcessor.most_cached_bytes && threads >= kProcessor.saturating_threads;
}

// The same for a batch of one axis, which must also lie in order.
template <class N, class S>
bool comes_from_memory(const Work<S>& w, Index threads) {
  return outgrows_caches(1.0 * w.count * w.entries() * N::kParts * sizeof(S), threads) &&
         !w.is_listed();
}

// For work that comes from memory: whether its traffic outlasts its arithmetic.
template <class N, class In, class Out>
bool waits_for_memory(const Work<In, Out>& w) {
  return intensity<N>(w) < tuning::kMemoryBoundIntensity;
}

// For the same: whether it pays to stream C in a pass of its own.
template <class N, class In, class Out>
bool should_stream(const Work<In, Out>& w) {
  return kHasStreams && fills_result<N>(w) && intensity<N>(w) < tuning::kStreamedIntensity;
}

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
