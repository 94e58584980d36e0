// The sweep kernel, for an A that does not fit the registers. It finishes a group of a few whole
// columns of C at a time, from left to right, which takes less set-up than tiles and lets it
// stream. It needs packed, evenly spaced matrices, adjacent rows in A, and a contiguous axis in B.
// VARIANTS Float Double ComplexFloat ComplexDouble

#include "batch/split.h"
#include "gemm/kernel/column_writers.h"
#include "gemm/kernel/group.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

template <class N, int kVectors, bool kTransposedB, class Writer, class R = typename N::Real>
void sweep_kernel(const Work<R>& work) {
  constexpr int kMostColumns = group_columns<N>(kVectors);
  const typename Writer::Layout rows(work.m);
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

// With many registers or a lone vector in halves, tiles are as fast unless this kernel streams.
template <class N, bool kTransposedB, class R>
ColumnKernel<R> choose_sweep_form(const Work<R>& work, Index vectors, bool streams) {
  return with_constant<kSweepVectors>(vectors, [&](auto v) -> ColumnKernel<R> {
    constexpr int kVectors = decltype(v)::value;
    if constexpr (kRegisters > 16 || kInHalves<kVectors>) {
      using Writer = StreamedColumns<N, kVectors>;
      return streams ? sweep_kernel<N, kVectors, kTransposedB, Writer> : nullptr;
    } else {
      return with_writer<N, kVectors>(work, streams, [](auto* writer) -> ColumnKernel<R> {
        return sweep_kernel<N, kVectors, kTransposedB, std::remove_pointer_t<decltype(writer)>>;
      });
    }
  });
}

template <class N, class R>
ColumnKernel<R> choose_sweep(const Work<R>& work, bool streams) {
  const Index vectors = divide_up(work.m, N::kPerVector);
  if (work.b.row == N::kParts) return choose_sweep_form<N, false>(work, vectors, streams);
  if (work.b.column == N::kParts) return choose_sweep_form<N, true>(work, vectors, streams);
  return nullptr;
}

template ColumnKernel<UnitReal> choose_sweep<Unit>(const Work<UnitReal>&, bool);

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
