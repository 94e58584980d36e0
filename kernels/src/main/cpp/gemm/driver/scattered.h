// Large matrices with no contiguous axis, as when the batch is the fastest one. Every piece of C
// would gather the same entries again, one by one, so each matrix is gathered once beforehand.
#pragma once

#include <cstdlib>

#include "gemm/driver/pieces.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

template <class N, class R = typename N::Real>
class GatheredPieces {
 public:
  static bool suits(const Job<N, R>& job) {
    const Work<R>& w = job.one;
    return job.summed.rank == 0 && min(w.m, w.n) > tuning::kPieceSize &&
           (is_scattered<N>(w.a) || is_scattered<N>(w.b));
  }

  explicit GatheredPieces(Job<N, R>& job)
      : job_(job),
        a_entries_(is_scattered<N>(job.one.a) ? job.one.m * job.one.k : 0),
        b_entries_(is_scattered<N>(job.one.b) ? job.one.k * job.one.n : 0) {}

  std::string describe() const {
    const bool copies[] = {a_entries_ > 0, b_entries_ > 0};
    return std::string("kernels on pieces of C") + (copies[job_.is_transposed] ? "\nA" : "") +
           (copies[!job_.is_transposed] ? "\nB" : "");
  }

  // Without memory for the copies, each piece gathers what it needs.
  void run() const {
    R* const copies = static_cast<R*>(std::malloc((a_entries_ + b_entries_) * N::kBytes));
    if (copies == nullptr) return Pieces<N, R>(job_).run();
    const Work<R> first = job_.along(job_.take(job_.kept, 0));
    Job<N, R> single = job_;
    single.kept.rank = 0;
    Cursor<3> place(job_.kept, 0);
    for (Index left = job_.kept.count(); left > 0; left--, place.advance()) {
      for (Index p = 0; p < first.count; p++) {
        Work<R>& w = single.one = moved(first, place.offset).part(p, p + 1);
        if (a_entries_ > 0) w.a = gathered(w.a, copies, w.m, w.k);
        if (b_entries_ > 0) w.b = gathered(w.b, copies + a_entries_ * N::kParts, w.k, w.n);
        Pieces<N, R>(single).run();
      }
    }
    std::free(copies);
  }

 private:
  // The copy keeps the order of the axes, so that memory is read from front to back.
  Matrices<R> gathered(Matrices<R> x, R* to, Index rows, Index columns) const {
    const bool by_rows = x.row > x.column;
    if (by_rows) x = x.transposed(), std::swap(rows, columns);
    split(job_.threads, columns, [&](Index begin, Index end, char*) {
      for (Index j = begin; j < end; j++) {
        const R* const column = x.corner(0, j).at(0);
        for (Index i = 0; i < rows; i++)
          std::memcpy(to + (j * rows + i) * N::kParts, column + i * x.row, N::kBytes);
      }
    });
    return by_rows ? dense<N>(to, rows, columns).transposed() : dense<N>(to, rows, columns);
  }

  Job<N, R>& job_;
  Index a_entries_, b_entries_;
};

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
