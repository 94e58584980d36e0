// The panel kernel, for an A that fits in the registers: it stays there while the columns of B pass
// by, and each leaves a column of C. With k unrolled, this takes half the instructions of the tile
// kernel. It needs evenly spaced matrices.
#pragma once

#include "line.h"
#include "paired_panel.h"
#include "rows.h"
#include "transpose.h"

namespace batchgemm {
namespace {

// Reads an A whose rows are contiguous, `stride` apart, into the vectors of its columns.
template <class N, int kVectors, int kDepth, class R>
BATCHGEMM_INLINE void read_by_rows(Vector<R> (&columns)[kDepth][kVectors], const R* a, Index stride,
                                   Index m) {
  BATCHGEMM_UNROLL
  for (int v = 0; v < kVectors; v++) {
    const Index top = v > 0 && v == kVectors - 1 ? m - N::kPerVector : v * N::kPerVector;
    BATCHGEMM_UNROLL
    for (int l = 0; l < kDepth; l += N::kPerVector) {
      const int width = min(N::kPerVector, kDepth - l);
      Vector<R> square[N::kPerVector];
      read_square<N>(square, a + top * stride + l * N::kParts, stride,
                     kVectors == 1 ? m : N::kPerVector, first<R>(width * N::kParts),
                     tuning::kPrefetchBytes);
      transpose_square<N>(square);
      BATCHGEMM_UNROLL
      for (int i = 0; i < width; i++) columns[l + i][v] = square[i];
    }
  }
}

// Either A and B have contiguous columns, or A lies kByRows and B has any strides.
//
// The store of a lone vector reaches into the next column, and would hold up the loads at the same
// offset in B's page. So it is held back until they are done, and the first goes to a spare place.
template <class N, int kVectors, int kDepth, bool kByRows, Scaling kScaling,
          class R = typename N::Real>
void panel_kernel(const Work<R>& work) {
  const Rows<N, kVectors> rows(work.m);
  const Joiner<N> join(work.factors);
  const Scaler<N, kScaling> scale(work.factors);
  const Index m = work.m, n = work.n, lda = kByRows ? work.a.row : work.a.column;
  const Index ldb = work.b.column, ldc = work.c.column;
  const Index a_skip = work.a.next - (kByRows ? 0 : kDepth * lda), b_skip = work.b.next - n * ldb;
  const Index c_skip = work.c.next - n * ldc;
  const R* a = work.a.at(0);
  Line<R, kDepth, kByRows ? 0 : N::kParts> b(work.b.at(0), work.b.row);
  R* c = work.c.at(0);
  const Index b_pace = work.b.row == N::kParts ? ldb : kDepth * N::kParts;
  R spare[kLanes<R>];
  R* held_at = spare;
  Vector<R> held{};
  for (Index matrices = work.count; matrices > 0; matrices--) {
    Vector<R> columns[kDepth][kVectors];
    if constexpr (kByRows) {
      read_by_rows<N>(columns, a, lda, m);
    } else {
      BATCHGEMM_UNROLL
      for (int l = 0; l < kDepth; l++, move_on(a, lda)) {
        fetch_past<kVectors * kLanes<R>>(a);
        BATCHGEMM_UNROLL
        for (int v = 0; v < kVectors; v++) columns[l][v] = rows.read(a, v);
      }
    }
    const R* ahead = b[0];  // Moves through B in the order of memory.
    Index left = n;
    do {
      fetch_past<kDepth * N::kParts>(kByRows ? ahead : b[0]), fetch_past<kVectors * kLanes<R>>(c);
      Sum<N> sums[kVectors] = {};
      BATCHGEMM_UNROLL
      for (int i = 0; i < kDepth * N::kParts; i++) {
        const Vector<R> entry = splat(b[i / N::kParts][i % N::kParts]);
        BATCHGEMM_UNROLL
        for (int v = 0; v < kVectors; v++) {
          sums[v].add(i % N::kParts, columns[i / N::kParts][v], entry);
        }
      }
      Vector<R> results[kVectors];
      BATCHGEMM_UNROLL
      for (int v = 0; v < kVectors; v++) {
        results[v] = scale(join(sums[v]), [&] { return rows.read(c, v); });
      }
      if constexpr (kVectors == 1) {
        rows.write(held_at, 0, held);
        held_at = c, held = results[0];
      } else {
        BATCHGEMM_UNROLL
        for (int v = 0; v < kVectors; v++) rows.write(c, v, results[v]);
      }
      b.advance(ldb), move_on(c, ldc), ahead += b_pace;
    } while (--left > 0);
    move_on(a, a_skip), b.advance(b_skip), move_on(c, c_skip);
  }
  if constexpr (kVectors == 1) rows.write(held_at, 0, held);
}

template <class R>
using PanelKernel = void (*)(const Work<R>&);

// The most vectors down a column. With more, the tile kernel is as fast.
constexpr int kPanelVectors = 2;

// The largest k that leaves registers for the sums, an entry of B and the Joiner.
template <class N>
constexpr Index panel_depth(Index vectors) {
  return min(16, (kRegisters - 1 - 2 * (N::kParts - 1)) / vectors - N::kParts);
}

// Returns null if the work does not suit this kernel. To save build time, it transposes A only for
// an alpha of 1 and a beta of 0.
template <class N, class R = typename N::Real>
PanelKernel<R> choose_panel(const Work<R>& work) {
  const Index vectors = divide_up(work.m, N::kPerVector);
  const bool by_rows = work.a.row != N::kParts;
  if (work.is_listed() || vectors > kPanelVectors || work.k > panel_depth<N>(vectors))
    return nullptr;
  if (by_rows ? work.factors.scaling != Scaling::kAssign : work.b.row != N::kParts) return nullptr;
  // A load of C would stall behind the masked store of the column before it.
  if (work.m < N::kPerVector && !work.factors.beta.is(0)) return nullptr;
  return with_constant<kPanelVectors>(vectors, [&](auto v) {
    return with_constant<panel_depth<N>(v)>(work.k, [&](auto k) -> PanelKernel<R> {
      constexpr int kVectors = decltype(v)::value, kDepth = decltype(k)::value;
      if (by_rows) return panel_kernel<N, kVectors, kDepth, true, Scaling::kAssign>;
      // Pairs need two more registers, and blends and masked stores as cheap as AVX-512's.
      if constexpr (kVectorBytes == 64 && kVectors == 2 && kDepth < panel_depth<N>(2)) {
        if (should_pair<N>(work)) return paired_panel_kernel<N, kDepth>;
      }
      return with_scaling(work.factors, [](auto scaling) -> PanelKernel<R> {
        return panel_kernel<N, kVectors, kDepth, false, scaling>;
      });
    });
  });
}

}  // namespace
}  // namespace batchgemm
