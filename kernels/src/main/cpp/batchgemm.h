// The native library's interface, as JavaCPP binds it.
#pragma once

namespace batchgemm {

// Returns the best InstructionSet that this processor and this build both have.
int bestInstructionSet();

// Computes a Problem, given as its 64-bit words. Returns false, with C untouched, if no working
// memory could be had.
bool run(const long long* problem);

// Returns the name of the kernel that run() would use.
const char* describe(const long long* problem);

// Reads the `count` addresses at `list`, at least one, and gives the four words of an AddressScan.
void scanAddresses(int instructionSet, long long list, long long count, int threads,
                   long long* found);

// Calls the function at this address, which is OpenBLAS's openblas_get_corename(). JavaCPP's preset
// does not bind it.
const char* openBlasCore(long long function);

// The thresholds of tuning.h that the router, in Java, applies.
long long bytesPerThread();
long long flopsPerByte();

long long openBlasSize(int instructionSet);

}  // namespace batchgemm
