// The two ways in which the panel and sweep kernels put one column after another into C. Each keeps
// its arrays in a Memory that the kernel owns, so that the rest of it can live in registers.
#pragma once

#include "gemm/kernel/kernels.h"
#include "gemm/kernel/outflow.h"
#include "gemm/kernel/rows.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

// Turns the sums of a column into its new entries. All of the old one is read first, since its
// vectors may overlap.
template <class N, int kVectors, class Scale, class R>
BATCHGEMM_INLINE void finish_column(Vector<R> (&results)[kVectors], const Sum<N> (&sums)[kVectors],
                                    const Joiner<N>& join, const Scale& scale,
                                    const Rows<N, kVectors>& rows, const R* old) {
  BATCHGEMM_UNROLL
  for (int v = 0; v < kVectors; v++) {
    results[v] = scale(join(sums[v]), [&]() BATCHGEMM_LAMBDA { return rows.read(old, v); });
  }
}

// The masked store of a lone vector reaches into the next column, and would hold up the loads at
// the same offset in B's page. So it is held back until they are done, and the first goes to a
// spare place. Where masks are slow and the next column will overwrite what it reaches, it is
// widened to a power of two, which is one plain store.
template <class N, int kVectors, Scaling kScaling>
class StoredColumns {
  using R = typename N::Real;
  static constexpr bool kHolds = kVectors == 1 && !kInHalves<kVectors>;

 public:
  using Layout = Rows<N, kVectors>;
  using Memory = R[kLanes<R>];

  BATCHGEMM_INLINE StoredColumns(const Work<R>& work, Memory& spare)
      : rows_(work.m),
        inner_rows_(stored_rows(work)),
        scale_(work.factors),
        ldc_(work.c.column),
        skip_(work.c.next - work.n * ldc_),
        ahead_(work.c.ahead),
        c_(work.c.at(0)),
        held_at_(spare) {}

  BATCHGEMM_INLINE void put(const Sum<N> (&sums)[kVectors], const Joiner<N>& join) {
    fetch_past<kVectors * kLanes<R>>(c_, ahead_);
    Vector<R> results[kVectors];
    finish_column(results, sums, join, scale_, rows_, c_);
    if constexpr (kHolds) {
      inner_rows_.write(held_at_, 0, held_);
      held_at_ = c_, held_ = results[0];
    } else {
      BATCHGEMM_UNROLL
      for (int v = 0; v < kVectors; v++) rows_.write(c_, v, results[v]);
    }
    move_on(c_, ldc_);
  }

  BATCHGEMM_INLINE void end_matrix(const R*, const R*) { move_on(c_, skip_); }

  BATCHGEMM_INLINE void finish() const {
    if constexpr (kHolds) rows_.write(held_at_, 0, held_);
  }

 private:
  static Index stored_rows(const Work<R>& work) {
    Index rows = work.m;
    if (!kHolds || kHasCheapMasks || !fills_result<N>(work)) return rows;
    while ((rows & (rows - 1)) != 0) rows++;
    return rows;
  }

  Rows<N, kVectors> rows_, inner_rows_;
  Scaler<N, kScaling> scale_;
  Index ldc_, skip_, ahead_;
  R *c_, *held_at_;
  Vector<R> held_{};
};

// For work that can_stream().
template <class N, int kVectors>
class StreamedColumns : public Outflow<typename N::Real> {
  using R = typename N::Real;

 public:
  // It stores nothing under a mask, and no processor that streams so is slow to load under one.
  using Layout = Rows<N, kVectors, false>;

  struct Memory {
    Run<R> whole, last;
    Vector<R> spare;
  };

  BATCHGEMM_INLINE StreamedColumns(const Work<R>& work, Memory& memory)
      : Outflow<R>(work.c.at(0), memory.spare), memory_(memory) {
    const Index rest = work.m * N::kParts - (kVectors - 1) * kLanes<R>;
    if (kVectors > 1) memory.whole.prepare(0, kLanes<R>);
    memory.last.prepare(kVectors > 1 ? kLanes<R> - rest : 0, rest);
  }

  BATCHGEMM_INLINE void put(const Sum<N> (&sums)[kVectors], const Joiner<N>& join) {
    BATCHGEMM_UNROLL
    for (int v = 0; v < kVectors - 1; v++)
      this->template append<true>(join(sums[v]), memory_.whole);
    this->append(join(sums[kVectors - 1]), memory_.last);
  }

 private:
  const Memory& memory_;
};

// Calls `use` with a null pointer to the writer for some work.
template <class N, int kVectors, class R, class Use>
ColumnKernel<R> with_writer(const Work<R>& work, [[maybe_unused]] bool streams, Use use) {
  if constexpr (kHasStreams) {
    if (streams) return use(static_cast<StreamedColumns<N, kVectors>*>(nullptr));
  }
  return with_scaling(work.factors, [&](auto scaling) {
    return use(static_cast<StoredColumns<N, kVectors, scaling>*>(nullptr));
  });
}

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
