// The sweep kernel, for processors with few registers, where A seldom fits them and tiles are too
// small to repay their set-up. It finishes a group of a few whole columns of C at a time, from left
// to right. It needs packed, evenly spaced matrices, adjacent rows in A, and a contiguous axis in
// B.
#pragma once

#include "column_writers.h"
#include "group.h"
#include "split.h"

namespace batchgemm {
namespace {

// The most vectors down a column. With more, the tile kernel is as fast.
constexpr int kSweepVectors = 6;

template <class N, int kVectors, bool kTransposedB, class Writer, class R = typename N::Real>
void sweep_kernel(const Work<R>& work) {
  constexpr int kMostColumns = group_columns<N>(kVectors);
  const Rows<N, kVectors> rows(work.m);
  const Joiner<N> join(work.factors);
  const Group<N, kTransposedB> group(work);
  const Split across(work.n, kMostColumns);
  GroupLookahead<N> ahead(work, across.parts);
  const R *a = work.a.at(0), *next_b = work.b.at(0);
  typename Writer::Memory memory;
  Writer c(work, memory);
  for (Index matrices = work.count; matrices > 0; matrices--) {
    const R* b = next_b;
    ahead.aim(a + work.a.next, next_b += work.b.next);
    for (Index g = 0; g < across.parts; g++) {
      ahead.fetch_share();
      with_constant<kMostColumns>(across.size_of(g), [&](auto columns) BATCHGEMM_LAMBDA {
        constexpr int kColumns = decltype(columns)::value;
        Sum<N> sums[kColumns][kVectors] = {};
        group.add(sums, rows, a, b);
        BATCHGEMM_UNROLL
        for (int j = 0; j < kColumns; j++) c.put(sums[j], join);
        b += kColumns * group.b_column();
      });
    }
    c.end_matrix(a += work.a.next, next_b);
  }
  c.finish();
}

template <class N, bool kTransposedB, class R>
ColumnKernel<R> choose_sweep_form(const Work<R>& work, bool streams) {
  return with_constant<kSweepVectors>(divide_up(work.m, N::kPerVector), [&](auto v) {
    constexpr int kVectors = decltype(v)::value;
    return with_writer<N, kVectors>(work, streams, [](auto* writer) -> ColumnKernel<R> {
      return sweep_kernel<N, kVectors, kTransposedB, std::remove_pointer_t<decltype(writer)>>;
    });
  });
}

// Returns null if the work does not suit this kernel.
template <class N, class R = typename N::Real>
ColumnKernel<R> choose_sweep([[maybe_unused]] const Work<R>& work, [[maybe_unused]] bool streams) {
  if constexpr (kRegisters <= 16) {
    if (suits_writers<N>(work) && is_packed<N>(work) && work.m <= kSweepVectors * N::kPerVector) {
      if (work.b.row == N::kParts) return choose_sweep_form<N, false>(work, streams);
      if (work.b.column == N::kParts) return choose_sweep_form<N, true>(work, streams);
    }
  }
  return nullptr;
}

}  // namespace
}  // namespace batchgemm
