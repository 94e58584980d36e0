// Work that one pass of Batch cannot do: large matrices, a long k, and sums over terms. C is cut
// into pieces, and each piece's sum into chunks of terms. The cuts depend on one matrix's problem
// alone and chunks are added in order, so the bits depend neither on the batch nor on the threads.
#pragma once

#include <cstdlib>

#include "batch/tasks.h"
#include "gemm/driver/batch.h"
#include "gemm/problem.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

template <class N, class S>
class Pieces {
  using R = typename N::Real;

 public:
  static bool are_needed(const GemmProblem& p) {
    return max(p.m, p.n) > tuning::kPieceSize || p.k > tuning::kPieceDepth || p.terms > 1;
  }

  Pieces(const GemmProblem& problem, const Work<S>& work)
      : problem_(problem),
        work_(work),
        down_(divide_up(work.m, tuning::kPieceSize)),
        across_(Split(work.n, tuning::kPieceSize)),
        entries_(min(work.m, tuning::kPieceSize) * min(work.n, tuning::kPieceSize)) {
    const Index multiplies = entries_ * min(work.k, tuning::kChunkMultiplies);
    chunk_terms_ = max(divide_up(problem.terms, tuning::kMostChunks),
                       divide_up(tuning::kChunkMultiplies, multiplies));
    chunks_ = divide_up(problem.terms, chunk_terms_);
  }

  void run(char* scratch) const {
    if (problem_.terms == 1) return run_products();
    const Index pieces = work_.count * down_ * across_.parts;
    if (pieces < min(chunks_, problem_.call.threads * tuning::kTasksPerThread) &&
        problem_.call.threads > 1 && share_chunks(pieces, scratch)) {
      return;
    }
    split(problem_.call.threads, pieces, [this](Index begin, Index end, char* own) {
      for (Index i = begin; i < end; i++) sum_terms(terms(i), own);
    });
  }

 private:
  // The same piece of up to `group` matrices.
  Work<S> piece(Index number, Index group) const {
    const Index p = number / (down_ * across_.parts) * group;
    const Index i = number % down_ * tuning::kPieceSize, across = number / down_ % across_.parts;
    const Index j = across_.start(across);
    Work<S> w = work_.part(p, min(work_.count, p + group));
    w.m = min(work_.m - i, tuning::kPieceSize), w.n = across_.start(across + 1) - j;
    w.a = w.a.corner(i, 0), w.b = w.b.corner(0, j), w.c = w.c.corner(i, j);
    return w;
  }

  // The terms of one piece of one matrix, as a batch.
  Work<S> terms(Index number) const {
    const auto along = [](const Matrices<S>& x, Index stride) {
      return Matrices<S>{
          reinterpret_cast<Index>(x.at(0)),           nullptr, x.row, x.column, stride * N::kParts,
          stride == 0 ? 0 : kProcessor.prefetch_bytes};
    };
    Work<S> w = piece(number, 1);
    w.count = problem_.terms;
    w.a = along(w.a, problem_.a.term_stride), w.b = along(w.b, problem_.b.term_stride),
    w.c = along(w.c, 0);
    return w;
  }

  // With no sum over terms. Small pieces go in groups, which share one plan.
  void run_products() const {
    const Index group = min(tuning::kPieceSize * tuning::kPieceSize / entries_,
                            divide_up(work_.count, problem_.call.threads));
    const Index pieces = divide_up(work_.count, group) * down_ * across_.parts;
    split(problem_.call.threads, pieces, [&](Index begin, Index end, char* scratch) {
      for (Index i = begin; i < end; i++) {
        const Work<S> w = piece(i, group);
        if (w.k <= tuning::kPieceDepth) {
          Batch<N, S, S>(w, scratch).run(w);
        } else {
          R* const sums = buffer<R>(scratch, Buffer::kTotal);
          accumulate(w, w.count, sums, scratch);
          scatter<N>(sums, w.c, w.m, w.n, w.count, w.factors);
        }
      }
    });
  }

  void sum_terms(const Work<S>& piece, char* scratch) const {
    R* const total = buffer<R>(scratch, Buffer::kTotal);
    R* const sum = buffer<R>(scratch, Buffer::kChunkSum);
    sum_chunk(piece, 0, total, scratch);
    for (Index chunk = 1; chunk < chunks_; chunk++) {
      sum_chunk(piece, chunk, sum, scratch);
      add(sum, total, piece);
    }
    scatter<N>(total, piece.c, piece.m, piece.n, 1, piece.factors);
  }

  // For too few pieces to occupy the threads. Returns false, having done nothing, without memory.
  bool share_chunks(Index pieces, char* scratch) const {
    const Index stride = entries_ * N::kParts + kLanes<R>;
    R* const sums = static_cast<R*>(std::calloc(chunks_ * stride, sizeof(R)));
    if (sums == nullptr) return false;
    R* const total = buffer<R>(scratch, Buffer::kTotal);
    for (Index i = 0; i < pieces; i++) {
      const Work<S> one = terms(i);
      const Index bytes = one.m * one.n * N::kBytes;
      split(problem_.call.threads, chunks_, [&](Index begin, Index end, char* own) {
        for (Index chunk = begin; chunk < end; chunk++) {
          R* const sum = buffer<R>(own, Buffer::kChunkSum);
          sum_chunk(one, chunk, sum, own);
          std::memcpy(sums + chunk * stride, sum, bytes);
        }
      });
      std::memcpy(total, sums, bytes);
      for (Index chunk = 1; chunk < chunks_; chunk++) add(sums + chunk * stride, total, one);
      scatter<N>(total, one.c, one.m, one.n, 1, one.factors);
    }
    std::free(sums);
    return true;
  }

  // Leaves the unscaled sum of one chunk's terms, dense, at `sum`. Small matrices are summed in
  // several slots side by side, which are added up at the end.
  void sum_chunk(const Work<S>& piece, Index chunk, R* sum, char* scratch) const {
    const Index begin = chunk * chunk_terms_, end = min(piece.count, begin + chunk_terms_);
    const Index slots = min(end - begin, max(1, tuning::kSumEntries / entries_));
    accumulate(piece.part(begin, end), slots, sum, scratch);
    for (Index slot = 1; slot < slots; slot++)
      add(sum + slot * piece.m * piece.n * N::kParts, sum, piece);
  }

  // Sets dense matrix s at `sums` to the sum of the unscaled products s, s + slots and so on.
  static void accumulate(const Work<S>& w, Index slots, R* sums, char* scratch) {
    const Factors adding = w.factors.unscaled(1);
    std::memset(sums, 0, slots * w.m * w.n * N::kBytes);
    for (Index l = 0; l < w.k; l += tuning::kPieceDepth) {
      const Matrices<S> a = w.a.corner(0, l), b = w.b.corner(l, 0);
      const Index depth = min(tuning::kPieceDepth, w.k - l);
      Work<S, R> part{w.m, w.n, depth, w.count, a, b, dense<N>(sums, w.m, w.n), adding};
      Batch<N, S, R> batch(part, scratch);
      for (Index p = 0; p < w.count; p += slots) {
        part.count = min(slots, w.count - p);
        part.a = a.from(p), part.b = b.from(p);
        batch.run(part);
      }
    }
  }

  static void add(const R* from, R* to, const Work<S>& piece) {
    const Factors adding{{1, 0}, {1, 0}};
    scatter<N>(from, dense<N>(to, piece.m, piece.n), piece.m, piece.n, 1, adding);
  }

  const GemmProblem& problem_;
  const Work<S>& work_;

  Index down_;
  Split across_;  // Evenly, so that no piece is narrow enough for the dot kernel by accident.
  Index entries_, chunk_terms_, chunks_;
};

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
