// What a kernel is told: at compile time its Spec, at launch its Arguments.
// GemmSpec.java and GemmArguments.java list the same fields in the same order.
#pragma once

#include "cuda/axes.cuh"

namespace batchgemm {

// kWhole: the spec's m, n and k are the problem's, and there is one term.
// kBlocked: they are a sub-block's, and a block walks along k and the terms.
// kSplit: as kBlocked, but the terms are dealt into parts that a second pass adds up.
enum Extent { kWhole, kBlocked, kSplit };

enum Update { kAssign, kAdd, kScale, kAxpby, kAxpbyAt };

// kListed and kMapped have a table of where each slot starts, just before their `offset`.
enum Access { kDense, kStrided, kListed, kShared, kMapped };

// Upper bounds of the arrays that live in registers. Entries beyond a spec's need cost nothing.
constexpr int kMostLoads = 16;
constexpr int kMostTile = 6;

// How an operand is read, and how it lies in shared memory.
struct StageLayout {
  int access;
  int by_rows;  // A line, whose entries are neighbours in shared memory, is a row, not a column.
  int conjugate;
  int width;       // Bytes that one instruction moves.
  int alignment;   // Divides every address involved. It is the width, unless they are listed.
  int packed;      // A matrix is one run of memory.
  int widened;     // Shared memory holds 16-bit entries as floats. A and B agree; C never does.
  int pitch;       // Entries from one line to the next in shared memory.
  int slot_pitch;  // Entries from one matrix to the next there.
  int offset;      // Bytes from the start of shared memory.
};

struct Spec {
  int type, method, extent, update;
  int m, n, k;
  int tile_rows, tile_columns;  // The entries of C that one thread computes.
  int group;                    // The matrices, or parts of a sum, that a block holds at once.
  int threads;
  StageLayout a, b, c;
};

// Strides count entries, and a transposition is a swap of two of them.
struct Operand {
  char* address;
  Index row_stride, column_stride, batch_stride, term_stride;
};

struct Factor {
  double real, imaginary;
  const void* address;  // Under kAxpbyAt, stands in for the value unless it is null.
};

struct Arguments {
  Operand a, b, c;
  Factor alpha, beta;
  Index m, n, k, batch, terms;
  Index rounds;    // Groups of sub-blocks in all, which the blocks of the grid take in turn.
  Index parts;     // Under kSplit, term t belongs to part t % parts.
  void* partials;  // Under kSplit, the sums as [batch][parts][n][m].
  Index second_pass;
  // For kMapped, whose own batch and term strides are unused.
  Index first_matrix;  // The place of matrix 0 along the kept axes.
  Index kept_axes;     // These come first, and the summed ones after them.
  Axes axes;
};

}  // namespace batchgemm
