// Work that one pass cannot do: large matrices, a long k, and sums over terms. C is cut into
// pieces, and each piece is summed in working memory. How a sum is cut depends on one matrix's
// problem alone, so the bits depend neither on the batch nor on the threads.
#pragma once

#include "batch/tasks.h"
#include "gemm/driver/blocks.h"
#include "gemm/driver/job.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

// The rows of the tallest tile.
template <class N>
constexpr Index kTileHeight = kTileVectors* N::kPerVector;

// Runs one large product as a batch of bands, each one tile high, which share B. A band's A is then
// copied just before its use, and stays in L1 while all of B passes by.
template <class N, class In, class Out>
void run_in_bands(const Work<In, Out>& w, bool by_dots, char* scratch) {
  Work<In, Out> rest = w;
  const Index bands = w.m / kTileHeight<N>, done = bands * kTileHeight<N>;
  if (w.count == 1 && !w.is_listed() && !by_dots && bands > 1 &&
      w.n >= tuning::kCrowdedGatherReuse && w.m * w.k * N::kBytes > kProcessor.level1_bytes) {
    Work<In, Out> batch = w;
    batch.m = kTileHeight<N>, batch.count = bands;
    batch.a.next = kTileHeight<N> * w.a.row, batch.a.ahead = batch.a.next * sizeof(In);
    batch.b.next = batch.b.ahead = 0;
    batch.c.next = kTileHeight<N> * w.c.row;
    BlockPlan<N, In, Out>(batch, false).run(batch, scratch);
    rest.m -= done, rest.a = w.a.corner(done, 0), rest.c = w.c.corner(done, 0);
  }
  if (rest.m > 0) BlockPlan<N, In, Out>(rest, by_dots).run(rest, scratch);
}

// The pieces of all matrices of C, in groups along the batch's longest axis.
template <class N, class S>
class PieceGrid {
 public:
  // A group has at most so many entries of C.
  PieceGrid(Job<N, S>& job, Index group_entries, bool feeds_threads)
      : job_(job), work_(job.along(job.take(job.kept, longest(job.kept)))) {
    height_ = work_.m <= tuning::kPieceSize ? work_.m
                                            : tuning::kPieceSize / kTileHeight<N> * kTileHeight<N>;
    down_ = divide_up(work_.m, height_);
    across_ = Split(work_.n, tuning::kPieceSize);
    const Index matrices = work_.count * job.kept.count();
    // Few large pieces are cut further, until every thread gets as many as the others.
    while (feeds_threads &&
           matrices * down_ * across_.parts < job.threads * tuning::kTasksPerThread &&
           matrices * down_ * across_.parts % job.threads != 0 &&
           across_.size >= 2 * tuning::kLeastPieceColumns) {
      across_ = Split(work_.n, across_.size - 1);
    }
    group_ = max(1, min(group_entries / entries(), divide_up(matrices, job.threads)));
    groups_ = divide_up(work_.count, group_);
  }

  Index entries() const {
    return min(work_.m, tuning::kPieceSize) * min(work_.n, tuning::kPieceSize);
  }

  Index count() const { return job_.kept.count() * groups_ * down_ * across_.parts; }

  // The first term of the same piece of some matrices.
  Work<S> piece(Index number) const {
    const Index i = number % down_ * height_, across = number / down_ % across_.parts;
    const Index j = across_.start(across), group = number / (down_ * across_.parts);
    const Index p = group % groups_ * group_;
    Work<S> w = moved(work_, Cursor<3>(job_.kept, group / groups_).offset);
    w = w.part(p, min(w.count, p + group_));
    w.m = min(w.m - i, height_), w.n = across_.size_of(across);
    w.a = w.a.corner(i, 0), w.b = w.b.corner(0, j), w.c = w.c.corner(i, j);
    return w;
  }

 private:
  static int longest(const Axes<3>& axes) {
    int best = 0;
    for (int i = 1; i < axes.rank; i++) {
      if (axes.axis[i].size > axes.axis[best].size) best = i;
    }
    return best;
  }

  const Job<N, S>& job_;
  Work<S> work_;
  Index height_, down_, group_, groups_;
  Split across_;
};

// Calls `use` for each stretch of k that fits the cache, with work that adds the unscaled
// products of that stretch to the dense matrices at `sums`.
template <class N, class S, class R, class Use>
void for_each_depth(const Work<S>& w, R* sums, Use use) {
  for (Index l = 0; l < w.k; l += tuning::kPieceDepth) {
    const Work<S, R> part{w.m,
                          w.n,
                          min(tuning::kPieceDepth, w.k - l),
                          w.count,
                          w.a.corner(0, l),
                          w.b.corner(l, 0),
                          dense<N>(sums, w.m, w.n),
                          w.factors.unscaled(1)};
    use(part);
  }
}

// For sums of few terms, which are added one after the other.
template <class N, class S>
class Pieces {
  using R = typename N::Real;

 public:
  explicit Pieces(Job<N, S>& job)
      : job_(job),
        grid_(job,
              job.summed.rank > 0 ? tuning::kSummedGroupEntries
                                  : tuning::kPieceSize * tuning::kPieceSize,
              true) {}

  std::string describe() const { return "kernels on pieces of C"; }

  void run() const {
    split(job_.threads, grid_.count(), [this](Index begin, Index end, char* scratch) {
      for (Index i = begin; i < end; i++) compute(grid_.piece(i), scratch);
    });
  }

 private:
  void compute(const Work<S>& w, char* scratch) const {
    if (job_.summed.rank == 0 && w.k <= tuning::kPieceDepth)
      return run_in_bands<N>(w, job_.by_dots, scratch);
    R* const sums = buffer<R>(scratch, Buffer::kTotal);
    std::memset(sums, 0, w.count * w.m * w.n * N::kBytes);
    for_each_depth<N>(w, sums, [&](const Work<S, R>& part) {
      if (job_.summed.rank == 0) return run_in_bands<N>(part, job_.by_dots, scratch);
      const BlockPlan<N, S, R> plan(part, job_.by_dots);
      Cursor<3> term(job_.summed, 0);
      for (Index left = job_.summed.count(); left > 0; left--, term.advance())
        plan.run(moved(part, term.offset), scratch);
    });
    deliver<N>(sums, w.c, w.m, w.n, w.count, w.factors);
  }

  const Job<N, S>& job_;
  PieceGrid<N, S> grid_;
};

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
