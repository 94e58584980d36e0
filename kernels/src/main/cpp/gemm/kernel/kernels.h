// How a plan finds its kernel. Each kernel is a unit of its own for each type, so that a change to
// one, or to the drivers, compiles little. N is a Number.
#pragma once

#include "gemm/kernel/lookahead.h"
#include "gemm/kernel/work.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

// A kernel that finishes whole columns of C.
template <class R>
using ColumnKernel = void (*)(const Work<R>&);

template <class N, class R>
ColumnKernel<R> choose_dot(const Work<R>& work);

// These two return null if they have no form for the work, whose matrices must be evenly spaced.
template <class N, class R>
ColumnKernel<R> choose_panel(const Work<R>& work, bool streams);

template <class N, class R>
ColumnKernel<R> choose_sweep(const Work<R>& work, bool streams);

// The most vectors down a column for the panel kernel. With more, the tile kernel is as fast.
constexpr int kPanelVectors = 2;

// Its largest k, which leaves registers for the sums, an entry of B and the Joiner.
template <class N>
constexpr Index panel_depth(Index vectors) {
  return min(16, (kRegisters - 1 - 2 * (N::kParts - 1)) / vectors - N::kParts);
}

template <class N>
constexpr bool fits_panel(Index m, Index k) {
  const Index vectors = divide_up(m, N::kPerVector);
  return vectors <= kPanelVectors && k <= panel_depth<N>(vectors);
}

// The most vectors down a column for the sweep kernel. With more, the tile kernel is as fast.
constexpr int kSweepVectors = 6;

// The most columns that it sums at once, beside the registers that its inner loop and a mask need.
template <class N>
constexpr int group_columns(int vectors) {
  int entries = 8 * N::kParts;
  while (vectors * entries + max(4, min(vectors, entries) + 1) > kRegisters) entries -= N::kParts;
  return entries / N::kParts;
}

// Computes `height` rows and some columns of each C, from (i, j).
template <class R>
using TileKernel = void (*)(const Work<R>&, Lookahead&, Index i, Index j, Index height);

template <class N, class R>
TileKernel<R> choose_tile(const Work<R>& work, Index vectors, Index columns);

// The most vectors down a tile. A lone column has registers for more, and then reads A in order.
template <class N>
constexpr Index tile_vectors(Index columns) {
  return columns == 1 && N::kParts == 1 ? 2 * kTileVectors : kTileVectors;
}

// The most columns of a tile. Beside the sums: a column of A, an entry of B and, for a lone vector,
// its mask.
template <class N>
constexpr Index tile_columns(Index vectors) {
  return min(16, (kRegisters - max(vectors, 2) - 1) / (vectors * N::kParts));
}

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
