// What the tile kernel prefetches, as it does not move through its operands in order.
#pragma once

#include "gemm/kernel/work.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

// Three cursors in the memory that A, B and C will need next. Each tile fetches `pace` bytes past
// all three per step along k, then moves each on by its share.
struct Lookahead {
  Index cursor[3] = {}, share[3] = {};
  Index pace = 1;

  // Where matrices lie apart, the cursors jump instead: while a kernel works on its matrix p, to
  // matrix p of these, whose numbers end at `last`.
  bool jumps = false;
  Matrices<char> coming[3] = {};
  Index last = 0;

  BATCHGEMM_INLINE void begin_matrix(Index p) {
    if (__builtin_expect(!jumps, true)) return;
    BATCHGEMM_UNROLL
    for (int x = 0; x < 3; x++) cursor[x] = reinterpret_cast<Index>(coming[x].at(min(p, last)));
  }

  BATCHGEMM_INLINE void end_matrix() {
    BATCHGEMM_UNROLL
    for (int x = 0; x < 3; x++) cursor[x] += share[x];
  }

  // After a kernel has computed the same tile of each matrix.
  BATCHGEMM_INLINE void end_tile() {
    if (__builtin_expect(!jumps, true)) return;
    BATCHGEMM_UNROLL
    for (int x = 0; x < 3; x++) coming[x].start += share[x];
  }
};

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
