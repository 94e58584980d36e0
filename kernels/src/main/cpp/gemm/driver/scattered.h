// Large matrices with no contiguous axis, as when the batch is the fastest one. Every piece of C
// would gather the same entries again, one by one, so each matrix is gathered once beforehand.
#pragma once

#include <cstdlib>

#include "gemm/driver/pieces.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

// Returns false, having done nothing, if this is not such work or there is no memory for the
// copies.
template <class N, class R = typename N::Real>
bool run_gathered(const GemmProblem& problem, const Work<R>& work, char* scratch) {
  const bool gathers_a = is_scattered<N>(work.a), gathers_b = is_scattered<N>(work.b);
  if (problem.terms > 1 || min(work.m, work.n) <= tuning::kPieceSize || !(gathers_a || gathers_b))
    return false;
  const Index a_entries = gathers_a ? work.m * work.k : 0,
              b_entries = gathers_b ? work.k * work.n : 0;
  R* const copies = static_cast<R*>(std::malloc((a_entries + b_entries) * N::kBytes));
  if (copies == nullptr) return false;
  // The copy keeps the order of the axes, so that memory is read from front to back.
  const auto gathered = [&problem](Matrices<R> x, R* to, Index rows, Index columns) {
    const bool by_rows = x.row > x.column;
    if (by_rows) x = x.transposed(), std::swap(rows, columns);
    split(problem.call.threads, columns, [&](Index begin, Index end, char*) {
      for (Index j = begin; j < end; j++) {
        const R* const column = x.corner(0, j).at(0);
        for (Index i = 0; i < rows; i++)
          std::memcpy(to + (j * rows + i) * N::kParts, column + i * x.row, N::kBytes);
      }
    });
    return by_rows ? dense<N>(to, rows, columns).transposed() : dense<N>(to, rows, columns);
  };
  for (Index p = 0; p < work.count; p++) {
    Work<R> one = work.part(p, p + 1);
    if (gathers_a) one.a = gathered(one.a, copies, one.m, one.k);
    if (gathers_b) one.b = gathered(one.b, copies + a_entries * N::kParts, one.k, one.n);
    Pieces<N, R>(problem, one).run(scratch);
  }
  std::free(copies);
  return true;
}

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
