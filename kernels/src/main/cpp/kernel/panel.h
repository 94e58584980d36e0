// The panel kernel, for an A that fits in the registers: it stays there while the columns of B pass
// by, and each leaves a column of C. With k unrolled, this takes half the instructions of the tile
// kernel. It needs evenly spaced matrices with adjacent rows.
#pragma once

#include "rows.h"

namespace batchgemm {
namespace {

template <class N, int kVectors, int kDepth, Scaling kScaling, class R = typename N::Real>
void panel_kernel(const Work<R>& work) {
  const Rows<N, kVectors> rows(work.m);
  const Joiner<N> join(work.factors);
  const Scaler<N, kScaling> scale(work.factors);
  const Index n = work.n, lda = work.a.column, ldb = work.b.column, ldc = work.c.column;
  const Index a_skip = work.a.next - kDepth * lda, b_skip = work.b.next - n * ldb;
  const Index c_skip = work.c.next - n * ldc;
  const R *a = work.a.at(0), *b = work.b.at(0);
  R* c = work.c.at(0);
  for (Index matrices = work.count; matrices > 0; matrices--) {
    Vector<R> columns[kDepth][kVectors];
    BATCHGEMM_UNROLL
    for (int l = 0; l < kDepth; l++, move_on(a, lda)) {
      fetch_past<kVectors * kLanes<R>>(a);
      BATCHGEMM_UNROLL
      for (int v = 0; v < kVectors; v++) columns[l][v] = rows.read(a, v);
    }
    Index left = n;
    do {
      fetch_past<kDepth * N::kParts>(b), fetch_past<kVectors * kLanes<R>>(c);
      Sum<N> sums[kVectors] = {};
      BATCHGEMM_UNROLL
      for (int i = 0; i < kDepth * N::kParts; i++) {
        const Vector<R> entry = splat(b[i]);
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
      BATCHGEMM_UNROLL
      for (int v = 0; v < kVectors; v++) rows.write(c, v, results[v]);
      move_on(b, ldb), move_on(c, ldc);
    } while (--left > 0);
    move_on(a, a_skip), move_on(b, b_skip), move_on(c, c_skip);
  }
}

template <class R>
using PanelKernel = void (*)(const Work<R>&);

// The largest k that leaves registers for the sums, an entry of B and the Joiner.
template <class N>
constexpr Index panel_depth(Index vectors) {
  return min(16, (kRegisters - 1 - 2 * (N::kParts - 1)) / vectors - N::kParts);
}

// Returns null if the work does not suit this kernel.
template <class N, class R = typename N::Real>
PanelKernel<R> choose_panel(const Work<R>& work) {
  const Index vectors = divide_up(work.m, N::kPerVector);
  if (work.is_listed() || work.b.row != N::kParts || vectors > kTileVectors ||
      work.k > panel_depth<N>(vectors)) {
    return nullptr;
  }
  // A load of C would stall behind the masked store of the column before it.
  if (work.m < N::kPerVector && !work.factors.beta.is(0)) return nullptr;
  return with_constant<kTileVectors>(vectors, [&](auto v) {
    return with_constant<panel_depth<N>(v)>(work.k, [&](auto k) -> PanelKernel<R> {
      return with_scaling(work.factors, [](auto s) -> PanelKernel<R> {
        return panel_kernel<N, decltype(v)::value, decltype(k)::value, decltype(s)::value>;
      });
    });
  });
}

}  // namespace
}  // namespace batchgemm
