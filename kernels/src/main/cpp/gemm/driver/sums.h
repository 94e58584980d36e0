// Long sums: many terms, or a very long k. Each piece's sum is cut into chunks, which threads may
// share and which are added in order.
#pragma once

#include <cstdlib>

#include "gemm/driver/pieces.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

template <class N, class S>
class LongSums {
  using R = typename N::Real;

 public:
  static bool suits(const Job<N, S>& job) {
    const Work<S>& w = job.one;
    if (job.summed.rank > 0) return job.summed.count() > tuning::kFewTerms;
    return w.k >= tuning::kChunkedDepth && max(w.m, w.n) <= tuning::kPieceSize;
  }

  // The longest axis of the sum comes first in the job.
  explicit LongSums(Job<N, S>& job)
      : job_(job),
        is_along_k_(job.summed.rank == 0),
        terms_(job.take(job.summed, 0)),
        grid_(job, 1, false) {
    const Index depth =
        is_along_k_ ? tuning::kPieceDepth : min(job.one.k, tuning::kChunkMultiplies);
    length_ = is_along_k_ ? divide_up(job.one.k, depth) : terms_.size * job.summed.count();
    chunk_length_ = max(divide_up(length_, tuning::kMostChunks),
                        divide_up(tuning::kChunkMultiplies, grid_.entries() * depth));
    chunks_ = divide_up(length_, chunk_length_);
  }

  std::string describe() const {
    return "kernels on pieces of C, summed in " + std::to_string(chunks_) + " parts";
  }

  void run() const {
    const Index pieces = grid_.count(), threads = job_.threads;
    if (threads > 1 && pieces < min(chunks_, threads * tuning::kTasksPerThread) && share_chunks())
      return;
    split(threads, pieces, [this](Index begin, Index end, char* own) {
      for (Index i = begin; i < end; i++) sum_piece(grid_.piece(i), own);
    });
  }

 private:
  void sum_piece(const Work<S>& piece, char* scratch) const {
    R* const total = buffer<R>(scratch, Buffer::kTotal);
    R* const sum = buffer<R>(scratch, Buffer::kChunkSum);
    sum_chunk(piece, 0, total, scratch);
    for (Index chunk = 1; chunk < chunks_; chunk++) {
      sum_chunk(piece, chunk, sum, scratch);
      add(sum, total, piece);
    }
    deliver<N>(total, piece.c, piece.m, piece.n, 1, piece.factors);
  }

  // For too few pieces to occupy the threads. Returns false, having done nothing, without memory.
  bool share_chunks() const {
    const Index stride = grid_.entries() * N::kParts + kLanes<R>;
    R* const sums = static_cast<R*>(std::calloc(chunks_ * stride, sizeof(R)));
    if (sums == nullptr) return false;
    for (Index i = 0; i < grid_.count(); i++) {
      const Work<S> piece = grid_.piece(i);
      split(job_.threads, chunks_, [&](Index begin, Index end, char* own) {
        for (Index chunk = begin; chunk < end; chunk++) {
          R* const sum = buffer<R>(own, Buffer::kChunkSum);
          sum_chunk(piece, chunk, sum, own);
          std::memcpy(sums + chunk * stride, sum, piece.m * piece.n * N::kBytes);
        }
      });
      for (Index chunk = 1; chunk < chunks_; chunk++) add(sums + chunk * stride, sums, piece);
      deliver<N>(sums, piece.c, piece.m, piece.n, 1, piece.factors);
    }
    std::free(sums);
    return true;
  }

  // Leaves the unscaled sum of one chunk, dense, at `sum`. Small matrices are summed in several
  // slots side by side, which lets kernels run as on a batch, and those are added up at the end.
  void sum_chunk(const Work<S>& piece, Index chunk, R* sum, char* scratch) const {
    Index begin = chunk * chunk_length_;
    const Index end = min(length_, begin + chunk_length_);
    const Index slots =
        is_along_k_ ? 1 : min(end - begin, max(1, tuning::kSumEntries / grid_.entries()));
    std::memset(sum, 0, slots * piece.m * piece.n * N::kBytes);
    Work<S> terms = as_terms(piece);
    if (is_along_k_) {
      const Index l = begin * tuning::kPieceDepth;
      terms.k = min(end * tuning::kPieceDepth, piece.k) - l;
      terms.a = terms.a.corner(0, l), terms.b = terms.b.corner(l, 0);
      return accumulate(terms, 1, sum, scratch);
    }
    for (Cursor<3> outer(job_.summed, begin / terms_.size); begin < end; outer.advance()) {
      const Index first = begin % terms_.size, count = min(terms_.size - first, end - begin);
      accumulate(moved(terms, outer.offset).part(first, first + count), slots, sum, scratch);
      begin += count;
    }
    for (Index slot = 1; slot < slots; slot++)
      add(sum + slot * piece.m * piece.n * N::kParts, sum, piece);
  }

  // The terms of one matrix's piece along the sum's first axis, as a batch.
  Work<S> as_terms(const Work<S>& piece) const {
    Work<S> w = job_.along(terms_);
    w.m = piece.m, w.n = piece.n;
    w.a.start = reinterpret_cast<Index>(piece.a.at(0)), w.a.list = nullptr;
    w.b.start = reinterpret_cast<Index>(piece.b.at(0)), w.b.list = nullptr;
    w.c.list = nullptr;
    return w;
  }

  // Adds to dense matrix s at `sums` the unscaled products s, s + slots and so on.
  void accumulate(const Work<S>& w, Index slots, R* sums, char* scratch) const {
    for_each_depth<N>(w, sums, [&](Work<S, R> part) {
      const BlockPlan<N, S, R> plan(part, job_.by_dots);
      for (Index p = 0; p < w.count; p += slots, part.a.skip(slots), part.b.skip(slots)) {
        part.count = min(slots, w.count - p);
        plan.run(part, scratch);
      }
    });
  }

  static void add(const R* from, R* to, const Work<S>& piece) {
    deliver<N>(from, dense<N>(to, piece.m, piece.n), piece.m, piece.n, 1, {{1, 0}, {1, 0}});
  }

  const Job<N, S>& job_;
  bool is_along_k_;
  GemmAxis terms_;
  PieceGrid<N, S> grid_;
  Index length_, chunk_length_, chunks_;  // In terms, or in stretches of k.
};

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
