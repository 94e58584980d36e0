// Picks the kernel for operands that are already of the type in which they are summed.
#pragma once

#include "gemm/driver/buffers.h"
#include "gemm/driver/column_copy.h"
#include "gemm/driver/lane_plan.h"
#include "gemm/driver/needs.h"
#include "gemm/driver/tiles.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

// Whether the gaps between matrices are so small that a kernel can prefetch straight across them.
template <class N, class S>
bool is_packed(const Work<S>& w) {
  constexpr Index kMost = tuning::kSparsestSpan * N::kParts;
  return w.a.next <= kMost * w.m * w.k && w.b.next <= kMost * w.k * w.n &&
         w.c.next <= kMost * w.m * w.n;
}

template <class N, class R>
bool can_stream(const Work<R>& work) {
  return kHasStreams && !kProcessor.has_slow_permutes && work.factors.scaling == Scaling::kAssign &&
         fills_result<N>(work) && is_packed<N>(work);
}

template <class N, class R>
bool suits_sweep(const Work<R>& work) {
  const Index vectors = divide_up(work.m, N::kPerVector);
  if (vectors > kSweepVectors || (work.m > 1 && work.a.row != N::kParts) || !is_packed<N>(work))
    return false;
  // With one column, the tile kernel reads A once and in order, and prefetches more evenly.
  if (work.n == 1 && vectors <= tile_vectors<N>(1)) return false;
  // Only the tile kernel can prefetch the next box.
  if (fills_box<N>(work.a, work.m, work.k) || fills_box<N>(work.b, work.k, work.n) ||
      fills_box<N>(work.c, work.m, work.n))
    return false;
  const Index fetched = (work.a.next + work.b.next) * sizeof(R);
  return fetched <= divide_up(work.n, group_columns<N>(vectors)) * tuning::kSweepBurstBytes;
}

// The rows of C must be adjacent, and either the rows or the columns of A.
template <class N>
class KernelChoice {
  using R = typename N::Real;
  enum class Kind { kDot, kTiny, kWide, kStrided, kLane, kSquare, kPanel, kSweep, kTile };

 public:
  // `work` gives the layout and the whole count; run() then takes any part of it or, if the
  // kernel `may_stream` and streams(), all of it at once.
  KernelChoice(const Work<R>& work, bool by_dots, [[maybe_unused]] Tiny tiny, bool may_stream)
      : a_(work.a, work.m, work.k, work.count, Buffer::kColumnsOfA),
        b_(work.b, work.k, work.n, work.count, Buffer::kColumnsOfB),
        by_rows_(work.m > 1 && work.a.row != N::kParts) {
    if constexpr (kHasTinyKernels<N>) {
      if (tiny == Tiny::kStrided) {
        kind_ = Kind::kStrided, columns_ = choose_strided<R>(work);
        return;
      }
      if (tiny == Tiny::kDense) {
        kind_ = work.n <= kTinySize ? Kind::kTiny : Kind::kWide;
        kind_ == Kind::kTiny ? void(tiny_ = choose_tiny<R>(work))
                             : void(columns_ = choose_wide<R>(work.m, work.k));
        return;
      }
    }
    if (by_dots) {
      columns_ = choose_dot<N>(work);
      return;
    }
    const bool streams = may_stream && can_stream<N>(work);
    // A shared A is better copied once than transposed by the kernel for every product.
    if (!(by_rows_ && work.a.is_shared())) choose_columns(work, streams);
    copies_a_ = by_rows_ && columns_ == nullptr;
    if (copies_a_) choose_columns(after_copies(work, true, false), streams && work.a.is_shared());
    if (prepare_lanes(work)) kind_ = Kind::kLane, streams_ = false;
    if (copies_a_ || (by_rows_ && kind_ == Kind::kLane)) a_.prepare(work.a);
    if (copies_b_) b_.prepare(work.b);
    copies_each_ = (copies_a_ && !work.a.is_shared()) || (copies_b_ && !work.b.is_shared());
    if (kind_ == Kind::kLane || kind_ == Kind::kTile)
      tiles_.prepare(after_copies(work, copies_a_, copies_b_));
  }

  // Counts that are multiples of this run fastest.
  Index round() const {
    if constexpr (kHasLaneKernel<N>) {
      if (kind_ == Kind::kLane) return lanes_.round();
    }
    if (kind_ == Kind::kTiny) return kTinyRound;
    return copies_a_ ? a_.round() : 1;
  }

  // The tiles per matrix that follow a Lookahead; 0 for the other kernels.
  Index tiles() const { return kind_ == Kind::kTile ? tiles_.tiles() : 0; }

  bool sweeps() const { return kind_ == Kind::kSweep; }

  // Whether run() makes a copy of each matrix first.
  bool copies() const { return copies_each_; }

  bool transposes() const { return copies_a_ || copies_b_; }

  // The function that is all of run(), if there is one.
  ColumnKernel<R> alone() const {
    const bool is_columns = kind_ != Kind::kTile && kind_ != Kind::kTiny && kind_ != Kind::kLane;
    return is_columns && !transposes() ? columns_ : nullptr;
  }

  bool streams() const { return streams_; }

  const char* name() const {
    static constexpr const char* kNames[] = {"dot kernel",     "tiny kernel",  "wide kernel",
                                             "strided kernel", "lane kernel",  "square kernel",
                                             "panel kernel",   "sweep kernel", "tile kernel"};
    return kNames[static_cast<int>(kind_)];
  }

  BATCHGEMM_INLINE void run(const Work<R>& work, Lookahead& ahead, Place place,
                            char* scratch) const {
    if (transposes()) return copy_and_multiply(work, ahead, place, scratch);
    multiply(work, ahead, place, scratch);
  }

 private:
  BATCHGEMM_INLINE void multiply(const Work<R>& work, Lookahead& ahead,
                                 [[maybe_unused]] Place place,
                                 [[maybe_unused]] char* scratch) const {
    if (kind_ == Kind::kTile) return tiles_.run(work, ahead);
    if constexpr (kHasTinyKernels<N>) {
      if (kind_ == Kind::kTiny)
        return tiny_.run(work.a, work.b, work.c, work.count, place.is_followed, work.factors);
    }
    if constexpr (kHasLaneKernel<N>) {
      if (kind_ == Kind::kLane) {
        const Index done = lanes_.run(work);
        if (done < work.count) run_rest(work.part(done, work.count), ahead, scratch);
        return;
      }
    }
    columns_(work);
  }

  void choose_columns(const Work<R>& work, bool streams) {
    if constexpr (kHasSquareKernel<N>) {
      const bool prefers_buffer = N::kBytes == 4 && work.m <= tuning::kBufferedSquareFloats;
      // On a transposed copy of each A, the sweep kernel is up to a fifth faster.
      const bool copies_each = copies_a_ && !work.a.is_shared();
      if ((!streams || prefers_buffer) && !copies_each && suits_square<N>(work)) {
        kind_ = Kind::kSquare, columns_ = choose_square<R>(work);
        return;
      }
    }
    // A load of C would stall behind the masked store of the column before it.
    if (!work.is_listed() && (work.m >= N::kPerVector || work.factors.beta.is(0))) {
      kind_ = Kind::kPanel, columns_ = choose_panel<N>(work, streams);
      if (columns_ == nullptr && suits_sweep<N>(work))
        kind_ = Kind::kSweep, columns_ = choose_sweep<N>(work, streams);
    }
    if (columns_ == nullptr) kind_ = Kind::kTile;
    streams_ = streams && columns_ != nullptr;
  }

  BATCHGEMM_APART void copy_and_multiply(Work<R> work, Lookahead& ahead, Place place,
                                         char* scratch) const {
    if (copies_a_) work.a = a_.make(work.a, work.count, place.is_first, scratch);
    if (copies_b_) work.b = b_.make(work.b, work.count, place.is_first, scratch);
    multiply(work, ahead, place, scratch);
  }

  // The matrices after the lane kernel's last whole round.
  BATCHGEMM_APART void run_rest(Work<R> rest, Lookahead& ahead, char* scratch) const {
    if (by_rows_ && !copies_a_) rest.a = a_.make(rest.a, rest.count, true, scratch);
    tiles_.run(rest, ahead);
  }

  Work<R> after_copies(Work<R> work, bool of_a, bool of_b) const {
    if (of_a) work.a = a_.layout(work.count);
    if (of_b) work.b = b_.layout(work.count);
    return work;
  }

  // Weighs the lane kernel, with and without each copy that could help it, against the others.
  bool prepare_lanes([[maybe_unused]] const Work<R>& work) {
    if constexpr (kHasLaneKernel<N>) {
      if (!LanePlan<N>::is_possible(work)) return false;
      double cycles = column_cycles<N>(work) + (copies_a_ ? a_.cost() : by_rows_ ? work.m : 0);
      const bool may_copy_b = work.b.row != N::kParts && b_.is_dense();
      typename LanePlan<N>::Shape best{};
      for (int of_a = 0; of_a <= by_rows_; of_a++) {
        for (int of_b = 0; of_b <= may_copy_b; of_b++) {
          const auto shape = LanePlan<N>::best_shape(after_copies(work, of_a, of_b));
          const double total = shape.cycles + of_a * a_.cost() + of_b * b_.cost();
          if (total < cycles) cycles = total, best = shape, copies_a_ = of_a, copies_b_ = of_b;
        }
      }
      if (best.columns > 0) {
        lanes_.prepare(after_copies(work, copies_a_, copies_b_), best);
        return true;
      }
    }
    return false;
  }

  ColumnCopy<N> a_, b_;
  bool by_rows_;  // A lies so that the tile kernel cannot read it in place.
  bool copies_a_ = false, copies_b_ = false, copies_each_ = false, streams_ = false;
  Kind kind_ = Kind::kDot;
  std::conditional_t<kHasLaneKernel<N>, LanePlan<N>, char> lanes_;
  ColumnKernel<R> columns_ = nullptr;
  TinyKernel<R> tiny_;
  TilePlan<N> tiles_;
};

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
