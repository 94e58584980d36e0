// Loads and stores of a few numbers, whose count is known at compile time, in plain pieces: a
// masked access claims every cache line under its vector, and waits for earlier stores to them.
#pragma once

namespace batchgemm {
inline namespace BATCHGEMM_SET {

template <int kCount, class R>
BATCHGEMM_INLINE Vector<R> read_fixed(const R* from) {
  if constexpr (kCount == kLanes<R>) {
    return load(from);
  } else if constexpr (kCount == 1) {
    return splat(*from);
  } else if constexpr (kCount * sizeof(R) == 8) {
    std::int64_t pair;
    std::memcpy(&pair, from, sizeof pair);
    return (Vector<R>)splat(pair);
  } else if constexpr (kCount * sizeof(R) == 16 && kVectorBytes == 32) {
    return load_parts(from, 0);
  } else if constexpr (sizeof(R) == 8 && kVectorBytes == 32) {
    return join_parts<R>([from](int part) BATCHGEMM_LAMBDA {
      return part == 0 ? load_part(from) : load_part<R, 1>(from + 2);
    });
  } else {
    return load(from, first<R>(kCount));
  }
}

template <int kCount, class R>
BATCHGEMM_INLINE void write_fixed(R* to, Vector<R> x) {
  std::memcpy(to, &x, (kCount == 3 ? 2 : kCount) * sizeof(R));
  if constexpr (kCount == 3) to[2] = x[2];
}

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
