// The thresholds of the CPU's products, with what each trades and the benchmark suite that sets it.
#pragma once

#include "runtime/types.h"

namespace batchgemm::tuning {

// The size from which OpenBLAS's cache blocking beats ours, where its vectors are as wide;
// and the same beside the portable kernels (any-shape).
constexpr Index kOpenBlasSize = 512;
constexpr Index kPortableOpenBlasSize = 48;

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

// How far ahead each operand is prefetched up to this k, where batches mostly lie in a cache, whose
// latency is less (square).
constexpr Index kTinyDepth = 4;
constexpr Index kTinyPrefetchBytes = 2 << 10;

// The A from which a product with a vector counts as one stream (rectangular).
constexpr Index kLoneStreamMatrixBytes = 1 << 10;

// The most that the sweep kernel may prefetch in one burst. More stalls the core, and the tile
// kernel, which spreads its prefetches, is then faster (large).
constexpr Index kSweepBurstBytes = 7 << 8;

// The batch up to which that kernel leaves A and B to the processor's own prefetching, which gains
// a twentieth in L2 and loses nothing from memory (cache).
constexpr Index kUnprefetchedSweepBytes = 1 << 20;

// How far ahead the three operands together are prefetched where their matrices lie apart; and the
// size up to which such a matrix does not repay a burst (layouts).
constexpr Index kApartPrefetchBytes = 9 << 10;
constexpr Index kLeastBurstBytes = 64;

// How many times its own matrix the tile kernel may prefetch past an operand. One that is smaller
// than that is left to the processor (any-shape).
constexpr Index kMostOverrun = 8;

// Matrices are prefetched gaps and all while they use at least one part in this many (layouts).
constexpr Index kSparsestSpan = 2;

// The entries of B up to which the tiny kernel wins even where a column fills a vector (tiny).
constexpr Index kFewTinyEntries = 9;

// The batch from which the lane kernel repays building its permutations (paper-batch).
constexpr Index kLaneBatch = 24;

// The most columns of C for which dot products beat transposing A for the tile kernel
// (rectangular).
constexpr Index kDotColumns = 2;

// An operand with gaps is made dense once each of its entries is used this often: gaps of a power
// of two crowd it into a few sets of the cache (any-shape).
constexpr Index kGatherReuse = 96;

// The same where it has so many columns, spread over more than L1
// (shapes-large).
constexpr Index kCrowdingDepth = 64;
constexpr Index kCrowdedGatherReuse = 12;

// The least distance at which a stream is prefetched, however many there are (shapes-orders).
constexpr Index kLeastPrefetchBytes = 256;

// The largest block of one interleaved operand, which must stay in L2 (shapes-orders).
constexpr Index kInterleavedBlockBytes = 128 << 10;

// Batches of several axes (shapes-broadcast).

// An axis with less traffic than this does not repay a call of the kernel. Boxes then lie along a
// slower axis, and those that interleave must together stay in L1.
constexpr Index kLeastRunBytes = 704;
constexpr Index kInterleavedBoxesBytes = 16 << 10;

// The operands of a block of the smallest matrices that spans several axes. Its copies stay in L1,
// and a smaller one costs more calls.
constexpr Index kDenseBlockBytes = 32 << 10;

// The part of a long first axis that is kept in L2 while the other axes reuse it.
constexpr Index kBoxBytes = 96 << 10;

// The smallest box that repays starting and ending a stream of results (shapes-permuted).
constexpr Index kLeastStreamedBoxBytes = 32 << 10;

// The largest box of matrices that lie among one another. The next is prefetched in the order of
// memory, and must stay in the last cache (shapes-permuted).
constexpr Index kSlabBytes = 4 << 20;

// A C of at most this many rows or columns is cut the other way, into a batch of matrices with so
// many columns, or tiles of rows. Fewer repeat more set-up, and more leave L1 (shapes-tall).
constexpr Index kNarrowSize = 48;
constexpr Index kCutColumns = 128;
constexpr Index kCutTiles = 4;

// Other layouts.

// The columns of matrices that lie among one another that are taken at a time, and the largest A
// for which that pays (layers).
constexpr Index kStripColumns = 8;
constexpr Index kStripEntries = 256;

// In a batch of several axes, up to so many strips are faster whole, with the next box prefetched
// (shapes-permuted).
constexpr Index kStripsPerBox = 4;

// The batch from which the across kernel beats gathering, however empty its vectors; and how far it
// prefetches, in one stream per entry (any-shape).
constexpr Index kAcrossBatch = 3;
constexpr Index kAcrossPrefetchBytes = 128;

// The bytes that it works on at a time, which it reads several times (shapes-orders).
constexpr Index kAcrossBlockBytes = 12 << 10;

// Batches that are bound by memory.

// The vector multiplies per line of traffic below which it pays to look pages up ahead (large), and
// to stream C in a pass of its own (complex).
constexpr double kMemoryBoundIntensity = 10.5;
constexpr double kStreamedIntensity = 7.5;

// The size in float up to which the square kernel and that pass beat streaming from the registers,
// where nearly every vector would have to be joined to the last (square).
constexpr Index kBufferedSquareFloats = 10;

// How many instructions make the same look-up in an input. With one, about one plan in ten stalls
// on it and loses a quarter, as if the processor's stride prefetcher had no slot for it (square).
constexpr int kPageCopies = 3;

// Large matrices and sums. Changing one of these changes the order of summation, and so the bits.

// The rows and columns of a piece of C, and its depth: its operands should stay in L2 (any-shape).
constexpr Index kPieceSize = 128;
constexpr Index kPieceDepth = 256;

// The fewest columns into which a piece is cut so that threads can share it (shapes-large).
constexpr Index kLeastPieceColumns = 12;

// A sum of up to so many terms is added up in order, for a group of matrices with so many entries
// at a time, whose terms should stay in L1 between the passes (shapes-broadcast).
constexpr Index kFewTerms = 48;
constexpr Index kSummedGroupEntries = 1 << 10;

// The size of C from which any number of terms is faster as one longer k (shapes-large).
constexpr Index kJoinedSumSize = 32;

// The k from which a small C is summed in chunks, as terms are, so that threads can share it
// (shapes-tall).
constexpr Index kChunkedDepth = 16 << 10;

// A longer sum is cut into at most this many chunks, for threads, of at least this much work.
constexpr Index kMostChunks = 64;
constexpr Index kChunkMultiplies = 1 << 16;

// Entries of the running sums of a chunk. Several matrices' worth lets kernels run as on a batch.
constexpr Index kSumEntries = 512;

}  // namespace batchgemm::tuning
