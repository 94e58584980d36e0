// Every threshold of the CPU engines, with what it trades and the benchmark suite that sets it.
#pragma once

#include "problem.h"

namespace batchgemm::tuning {

constexpr Index kCacheLine = 64;
constexpr Index kPage = 4 << 10;

// Routing.

// The least traffic for which one more thread repays waking it (paper-batch).
constexpr Index kBytesPerThread = 192 << 10;

// How many flops take as long as one byte of cached traffic, to weigh large matrices (large).
constexpr Index kFlopsPerByte = 4;

// The size from which OpenBLAS's cache blocking beats ours, where its vectors are as wide, by
// InstructionSet (any-shape).
constexpr Index kOpenBlasSize[] = {0, 48, 512, 512};

// The batch loop.

// A block that is gone through several times, and the next one, must stay in L1; a smaller one
// costs more calls (square).
constexpr Index kBlocksPerL1 = 3;

// The block where there is only one pass and no copy: just long enough to hide the call (cache).
constexpr Index kOnePassBlockBytes = 128 << 10;

// The block that is transposed or streamed. Memory idles during that pass, which must therefore be
// shorter than its latency; a smaller block costs more calls (square, ops).
constexpr Index kStagedBlockBytes = 9 << 10;

// The block where matrices lie apart and are prefetched a block ahead. Arithmetic must hide a burst
// of that size; a smaller block costs more calls (layouts).
constexpr Index kApartBlockBytes = 6 << 10;

// How far ahead each operand is prefetched: memory's latency times its bandwidth (square).
constexpr Index kPrefetchBytes = 3 << 10;

// The same up to this k, where batches mostly lie in a cache, whose latency is less (square).
constexpr Index kTinyDepth = 4;
constexpr Index kTinyPrefetchBytes = 2 << 10;

// The same past the start of the next matrix, for the sweep kernel (square).
constexpr Index kSweepPrefetchBytes = 1 << 10;

// The most that the sweep kernel may prefetch in one burst. More stalls the core, and the tile
// kernel, which spreads its prefetches, is then faster (large).
constexpr Index kSweepBurstBytes = 7 << 8;

// How far ahead the three operands together are prefetched where their matrices lie apart; and the
// size up to which such a matrix does not repay a burst (layouts).
constexpr Index kApartPrefetchBytes = 9 << 10;
constexpr Index kUnfetchedBytes = 64;

// How much of each working buffer is mapped at once: a block and the prefetches past it. A prefetch
// from an unmapped page searches the page tables every time, which can halve the speed (half).
constexpr Index kMappedScratchBytes = 24 << 10;

// Matrices are prefetched gaps and all while they use at least one part in this many (layouts).
constexpr Index kSparsestSpan = 2;

// The batch from which the lane kernel repays building its permutations (paper-batch).
constexpr Index kLaneBatch = 24;

// The most columns of C for which dot products beat transposing A for the tile kernel
// (rectangular).
constexpr Index kDotColumns = 2;

// The columns of C from which pairing their ends saves more than an odd one wastes (cache).
constexpr Index kPairedColumns = 8;

// An operand with gaps is made dense once each of its entries is used this often: gaps of a power
// of two crowd it into a few sets of the cache (any-shape).
constexpr Index kGatherReuse = 96;

// The columns of interleaved matrices taken at a time, and the largest A for which that pays
// (layers).
constexpr Index kStripColumns = 8;
constexpr Index kStripEntries = 256;

// The batch from which the across kernel beats gathering, however empty its vectors; and how far it
// prefetches, in one stream per entry (any-shape).
constexpr Index kAcrossBatch = 3;
constexpr Index kAcrossPrefetchBytes = 128;

// The size of C from which it repays packing its operands, and the rows of A packed at a time,
// which should stay in L2 (any-shape).
constexpr Index kAcrossPackedSize = 16;
constexpr Index kAcrossRows = 64;

// Pieces of work per thread: more evens out a late or slow thread, fewer restarts prefetching less.
constexpr Index kTasksPerThread = 8;

// The least traffic in such a piece, each of which plans its kernel anew (square, at size 1).
constexpr Index kTaskBytes = 320 << 10;

// How long an idle worker spins before it sleeps: waking one costs more than a whole small call.
constexpr Index kSpinMicroseconds = 200;

// How long a thread spins before it offers its core to others. In a virtual machine, that system
// call can halve the speed of the next task (square, at size 3).
constexpr Index kUnyieldingMicroseconds = 20;

// Batches that are bound by memory.

// Their operands together fill the last cache this many times, so that C would not stay there.
// Intel's gives up sooner than AMD's, and AMD's sooner where it has no AVX-512 (square, reread).
constexpr double kCachesOutgrown = 3;
constexpr double kOlderCachesOutgrown = 1.5;
constexpr double kIntelCachesOutgrown = 0.75;

// More than this has outgrown any: a virtual machine reports the whole socket's cache (square).
constexpr double kMostCachedBytes = 90 << 20;

// A core of a Skylake server streams more slowly than it stores (square), so there the saved
// traffic counts only once the threads use up the socket's bandwidth. That point is estimated, from
// the 10 GB/s that one core moves and the 100 GB/s of six channels.
constexpr Index kSkylakeSaturatingThreads = 10;

// The vector multiplies per line of traffic below which it pays to look pages up ahead (large), and
// to stream C in a pass of its own (complex).
constexpr double kMemoryBoundIntensity = 10.5;
constexpr double kStreamedIntensity = 7.5;

// How far ahead pages are looked up: past the prefetches, and within the TLB's reach (square).
constexpr Index kPageLeadBytes = 8 << 10;

// How many instructions make the same look-up in an input. With one, about one plan in ten stalls
// on it and loses a quarter, as if the processor's stride prefetcher had no slot for it (square).
constexpr int kPageCopies = 3;

// Large matrices and sums. Changing one of these changes the order of summation, and so the bits.

// The rows and columns of a piece of C, and its depth: its operands should stay in L2 (any-shape).
constexpr Index kPieceSize = 128;
constexpr Index kPieceDepth = 256;

// A sum over terms is cut into at most this many chunks, for threads, of at least this much work.
constexpr Index kMostChunks = 64;
constexpr Index kChunkMultiplies = 1 << 16;

// Entries of the running sums of a chunk. Several matrices' worth lets kernels run as on a batch.
constexpr Index kSumEntries = 512;

}  // namespace batchgemm::tuning
