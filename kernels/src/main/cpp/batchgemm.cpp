#include "batchgemm.h"

#include <cstring>

#include "machine.h"
#include "problem.h"
#include "tuning.h"

namespace batchgemm {
namespace {

Problem decode(const long long* words) {
  Problem problem;
  std::memcpy(&problem, words, sizeof problem);
  return problem;
}

const Engine& engine_for([[maybe_unused]] InstructionSet set) {
#ifdef __x86_64__
  if (set == InstructionSet::kAvx512) return kAvx512Engine;
  if (set == InstructionSet::kAvx2) return kAvx2Engine;
#endif
  return kPortableEngine;
}

}  // namespace

int bestInstructionSet() { return static_cast<int>(best_instruction_set()); }

bool run(const long long* words) {
  const Problem problem = decode(words);
  return engine_for(problem.instruction_set).run(problem);
}

const char* describe(const long long* words) {
  const Problem problem = decode(words);
  return engine_for(problem.instruction_set).describe(problem);
}

void scanAddresses(int instructionSet, long long list, long long count, int threads,
                   long long* found) {
  const AddressScan scan = engine_for(static_cast<InstructionSet>(instructionSet))
                               .scan(reinterpret_cast<const Index*>(list), count, threads);
  std::memcpy(found, &scan, sizeof scan);
}

const char* openBlasCore(long long function) { return reinterpret_cast<char* (*)()>(function)(); }

long long bytesPerThread() { return tuning::kBytesPerThread; }

long long flopsPerByte() { return tuning::kFlopsPerByte; }

long long openBlasSize(int instructionSet) { return tuning::kOpenBlasSize[instructionSet]; }

}  // namespace batchgemm
