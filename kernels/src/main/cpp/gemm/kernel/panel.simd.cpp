// The panel kernel, for an A that fits in the registers: it stays there while the columns of B pass
// by, and each leaves a column of C. With k unrolled, this takes half the instructions of the tile
// kernel. It needs evenly spaced matrices.
// VARIANTS Float Double ComplexFloat ComplexDouble

#include "batch/transpose.h"
#include "gemm/kernel/column_writers.h"
#include "gemm/kernel/line.h"
#include "gemm/kernel/paired_panel.h"
#include "gemm/kernel/rows.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

// Reads an A whose rows are contiguous, `stride` apart, into the vectors of its columns.
template <class N, int kVectors, int kDepth, class R>
BATCHGEMM_INLINE void read_by_rows(Vector<R> (&columns)[kDepth][kVectors], const R* a, Index stride,
                                   Index m, Index ahead) {
  BATCHGEMM_UNROLL
  for (int v = 0; v < kVectors; v++) {
    const Index top = v > 0 && v == kVectors - 1 ? m - N::kPerVector : v * N::kPerVector;
    BATCHGEMM_UNROLL
    for (int l = 0; l < kDepth; l += N::kPerVector) {
      const int width = min(N::kPerVector, kDepth - l);
      Vector<R> square[N::kPerVector];
      read_square<N>(square, a + top * stride + l * N::kParts, stride,
                     kVectors == 1 ? m : N::kPerVector, first<R>(width * N::kParts), ahead);
      transpose_square<N>(square);
      BATCHGEMM_UNROLL
      for (int i = 0; i < width; i++) columns[l + i][v] = square[i];
    }
  }
}

// The same for vectors of one or two parts, given where the row of each entry starts. The last few
// columns overlap those before.
template <class N, int kVectors, int kDepth, class R>
BATCHGEMM_INLINE void read_by_parts(Vector<R> (&columns)[kDepth][kVectors], const R* a,
                                    const Index (&starts)[kVectors][N::kPerVector], Index ahead) {
  constexpr int kCount = min(kDepth, kPartEntries<N>);
  BATCHGEMM_UNROLL
  for (int v = 0; v < kVectors; v++) {
    BATCHGEMM_UNROLL
    for (int l = 0; l < kDepth; l += kCount) {
      const int left = min(l, kDepth - kCount);
      Vector<R> some[kPartEntries<N>];
      read_columns<N, kCount>(some, [&](int i) BATCHGEMM_LAMBDA {
        const R* const row = a + starts[v][i] + left * N::kParts;
        if (l * N::kBytes % kCacheLine == 0) fetch_past(row, ahead);
        return row;
      });
      BATCHGEMM_UNROLL
      for (int i = l - left; i < kCount; i++) columns[left + i][v] = some[i];
    }
  }
}

// Unless an operand is kTransposed, A and B have contiguous columns.
template <class N, int kVectors, int kDepth, bool kTransposed, class Writer,
          class R = typename N::Real>
void panel_kernel(const Work<R>& work) {
  const typename Writer::Layout rows(work.m);
  const Joiner<N> join(work.factors);
  const bool by_rows = kTransposed && work.a.row != N::kParts;
  const Index n = work.n, lda = by_rows ? work.a.row : work.a.column;
  const Index ldb = work.b.column;
  const Index a_skip = work.a.next - (by_rows ? 0 : kDepth * lda), b_skip = work.b.next - n * ldb;
  const Index a_ahead = work.a.ahead, b_ahead = work.b.ahead;
  const R* a = work.a.at(0);
  Line<R, kDepth, kTransposed ? 0 : N::kParts> b(work.b.at(0), work.b.row);
  const Index b_pace = work.b.row == N::kParts ? ldb : kDepth * N::kParts;
  Index starts[kVectors][N::kPerVector];
  if constexpr (kTransposed && kVectorBytes <= 32) {
    for (int i = 0; i < kVectors * N::kPerVector; i++)
      starts[i / N::kPerVector][i % N::kPerVector] =
          rows.row_of(i / N::kPerVector, i % N::kPerVector) * lda;
  }
  typename Writer::Memory memory;
  Writer c(work, memory);
  for (Index matrices = work.count; matrices > 0; matrices--) {
    Vector<R> columns[kDepth][kVectors];
    if constexpr (kTransposed && kVectorBytes <= 32) {
      if (by_rows) read_by_parts<N>(columns, a, starts, a_ahead);
    } else if constexpr (kTransposed) {
      if (by_rows) read_by_rows<N>(columns, a, lda, work.m, a_ahead);
    }
    if (!by_rows) {
      BATCHGEMM_UNROLL
      for (int l = 0; l < kDepth; l++, move_on(a, lda)) {
        fetch_past<kVectors * kLanes<R>>(a, a_ahead);
        BATCHGEMM_UNROLL
        for (int v = 0; v < kVectors; v++) columns[l][v] = rows.read(a, v);
      }
    }
    const R* in_order = b[0];  // Moves through B in the order of memory.
    Index left = n;
    do {
      fetch_past<kDepth * N::kParts>(kTransposed ? in_order : b[0], b_ahead);
      Sum<N> sums[kVectors] = {};
      BATCHGEMM_UNROLL
      for (int i = 0; i < kDepth * N::kParts; i++) {
        const Vector<R> entry = splat(b[i / N::kParts][i % N::kParts]);
        BATCHGEMM_UNROLL
        for (int v = 0; v < kVectors; v++) {
          sums[v].add(i % N::kParts, columns[i / N::kParts][v], entry);
        }
      }
      c.put(sums, join);
      b.advance(ldb), in_order += b_pace;
    } while (--left > 0);
    move_on(a, a_skip), b.advance(b_skip);
    c.end_matrix(a, b[0]);
  }
  c.finish();
}

// To save build time, it takes transposed operands only for an alpha of 1 and a beta of 0.
template <class N, class R>
ColumnKernel<R> choose_panel(const Work<R>& work, bool streams) {
  const Index vectors = divide_up(work.m, N::kPerVector);
  const bool by_rows = work.a.row != N::kParts, transposed = by_rows || work.b.row != N::kParts;
  if (!fits_panel<N>(work.m, work.k)) return nullptr;
  if (transposed && work.factors.scaling != Scaling::kAssign) return nullptr;
  // Where only B is transposed, other kernels are faster, unless this one streams or, with AVX2,
  // has few rows of B to point at.
  if (transposed && !by_rows && !streams && !(kVectorBytes == 32 && work.k <= 8)) return nullptr;
  if (vectors == 2 && !transposed) {
    if (const auto paired = choose_paired<N, panel_depth<N>(2)>(work, streams)) return paired;
  }
  return with_constant<kPanelVectors>(vectors, [&](auto v) {
    return with_constant<panel_depth<N>(decltype(v)::value)>(work.k, [&](auto k) {
      constexpr int kVectors = decltype(v)::value, kDepth = decltype(k)::value;
      return with_writer<N, kVectors>(work, streams, [&](auto* writer) -> ColumnKernel<R> {
        using Writer = std::remove_pointer_t<decltype(writer)>;
        if constexpr (!std::is_same_v<Writer, StoredColumns<N, kVectors, Scaling::kGeneral>>) {
          if (transposed) return panel_kernel<N, kVectors, kDepth, true, Writer>;
        }
        return panel_kernel<N, kVectors, kDepth, false, Writer>;
      });
    });
  });
}

template ColumnKernel<UnitReal> choose_panel<Unit>(const Work<UnitReal>&, bool);

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
