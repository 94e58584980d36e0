// What a kernel is given.
#pragma once

#include "arithmetic.h"
#include "prefetch.h"

namespace batchgemm {
namespace {

// A batch of matrices. Strides count S, so that those of complex matrices are even.
template <class S>
struct Matrices {
  Index start;        // An address or, with a list, an offset in bytes from each listed one.
  const Index* list;  // The address of each matrix, or null. With one, `next` is 0.
  Index row, column, next;

  BATCHGEMM_INLINE S* at(Index p) const {
    return reinterpret_cast<S*>(start + (list != nullptr ? list[p] : p * next * Index{sizeof(S)}));
  }

  bool is_shared() const { return list == nullptr && next == 0; }

  // What follows a listed matrix is not the next one, so fetch_past() is to stay put.
  Index prefetch_distance() const { return list != nullptr ? 0 : tuning::kPrefetchBytes; }

  // How far the last entry of a matrix lies from its first.
  Index span(Index rows, Index columns) const { return (rows - 1) * row + (columns - 1) * column; }

  // The batch from matrix p on.
  Matrices from(Index p) const {
    Matrices rest = *this;
    rest.skip(p);
    return rest;
  }

  // Becomes a batch with the same strides.
  BATCHGEMM_INLINE void move_to(const Matrices& other) { start = other.start, list = other.list; }

  BATCHGEMM_INLINE void skip(Index count) {
    list != nullptr ? void(list += count) : void(start += count * next * Index{sizeof(S)});
  }

  // The same batch, with each matrix starting at entry (i, j).
  Matrices corner(Index i, Index j) const {
    return {start + (i * row + j * column) * Index{sizeof(S)}, list, row, column, next};
  }

  // For code that has found T to be S, at run time.
  template <class T>
  Matrices<T> as() const {
    return {start, list, row, column, next};
  }

  // The same batch, with strides that count bytes.
  Matrices<char> in_bytes() const {
    constexpr Index kBytes = sizeof(S);
    return {start, list, row * kBytes, column * kBytes, next * kBytes};
  }

  Matrices transposed() const { return {start, list, column, row, next}; }
};

// Whether no two entries of a matrix are neighbours.
template <class N, class S>
bool is_scattered(const Matrices<S>& x) {
  return min(x.row, x.column) > N::kParts;
}

// Column-major matrices, one after the other with no gap.
template <class N, class S>
Matrices<S> dense(S* start, Index rows, Index columns) {
  const Index column = rows * N::kParts;
  return {reinterpret_cast<Index>(start), nullptr, N::kParts, column, column * columns};
}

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

  Index prefetch_distance() const { return is_listed() ? 0 : tuning::kPrefetchBytes; }

  bool is_listed() const { return a.list != nullptr || b.list != nullptr || c.list != nullptr; }
};

// Whether C is one run of memory, all of which is written and none of it read.
template <class N, class In, class Out>
bool fills_result(const Work<In, Out>& w) {
  const Index column = w.m * N::kParts;
  return w.factors.beta.is(0) && w.c.row == N::kParts && (w.n == 1 || w.c.column == column) &&
         w.c.next == column * w.n;
}

// Whether the gaps between matrices are so small that a kernel can prefetch straight across them.
template <class N, class S>
bool is_packed(const Work<S>& w) {
  constexpr Index kMost = tuning::kSparsestSpan * N::kParts;
  return w.a.next <= kMost * w.m * w.k && w.b.next <= kMost * w.k * w.n &&
         w.c.next <= kMost * w.m * w.n;
}

// Hides the new value from the compiler, which would else keep, and spill, a pointer per column.
template <class T>
BATCHGEMM_INLINE void move_on(T& position, Index stride) {
  T moved = position + stride;
  asm("" : "+r"(moved));
  position = moved;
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

// Calls `use` with a value from 1 to kMost as a compile-time constant.
template <int kMost, class Use>
BATCHGEMM_INLINE auto with_constant(Index value, Use use) {
  if constexpr (kMost > 1) {
    if (value < kMost) return with_constant<kMost - 1>(value, use);
  }
  return use(std::integral_constant<int, kMost>{});
}

}  // namespace
}  // namespace batchgemm
