// What a kernel is given.
#pragma once

#include "batch/matrices.h"
#include "gemm/kernel/arithmetic.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

// C = alpha * A * B + beta * C for `count` matrices. No size is 0, and C overlaps nothing.
template <class In, class Out = In>
struct Work {
  Index m, n, k, count;
  Matrices<In> a, b;
  Matrices<Out> c;
  Factors factors;

  // Matrices `begin` to `end` - 1.
  Work part(Index begin, Index end) const {
    return {m, n, k, end - begin, a.from(begin), b.from(begin), c.from(begin), factors};
  }

  // The entries that each product brings with it.
  Index entries() const {
    return (a.is_shared() ? 0 : m * k) + (b.is_shared() ? 0 : k * n) + m * n;
  }

  bool is_listed() const { return a.list != nullptr || b.list != nullptr || c.list != nullptr; }
};

// Whether C is one run of memory, all of which is written and none of it read.
template <class N, class In, class Out>
bool fills_result(const Work<In, Out>& w) {
  const Index column = w.m * N::kParts;
  return w.factors.beta.is(0) && w.c.row == N::kParts && (w.n == 1 || w.c.column == column) &&
         w.c.next == column * w.n;
}

// The operands of one matrix after another, from entry (i, j) of C.
template <class R>
class Walk {
 public:
  BATCHGEMM_INLINE Walk(const Work<R>& work, Index i, Index j, Index matrices_per_step)
      : work_(work),
        a_offset_(i * work.a.row),
        b_offset_(j * work.b.column),
        c_offset_(i * work.c.row + j * work.c.column),
        a_step_(matrices_per_step * work.a.next),
        b_step_(matrices_per_step * work.b.next),
        c_step_(matrices_per_step * work.c.next),
        is_listed_(work.is_listed()) {
    look_up(0);
  }

  // Takes one step, to matrix p.
  BATCHGEMM_INLINE void advance(Index p) {
    if (__builtin_expect(is_listed_, false)) return look_up(p);
    a += a_step_, b += b_step_, c += c_step_;
  }

  const R *a, *b;
  R* c;

 private:
  BATCHGEMM_INLINE void look_up(Index p) {
    a = work_.a.at(p) + a_offset_, b = work_.b.at(p) + b_offset_, c = work_.c.at(p) + c_offset_;
  }

  const Work<R>& work_;
  Index a_offset_, b_offset_, c_offset_, a_step_, b_step_, c_step_;
  bool is_listed_;
};

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
