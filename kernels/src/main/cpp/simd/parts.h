// Loads and stores by parts. Each set's header ends by including this one.
#pragma once

namespace batchgemm {
inline namespace BATCHGEMM_SET {

// The first kCount lanes of a part. The others load as 0.
template <class R, int kCount = 16 / sizeof(R)>
BATCHGEMM_INLINE Part<R> load_part(const R* from) {
  if constexpr (kCount * sizeof(R) == 16) {
    Part<R> part;
    std::memcpy(&part, from, sizeof part);
    return part;
  } else if constexpr (kCount == 1) {
    return Part<R>{*from};
  } else {
    double pair;
    std::memcpy(&pair, from, sizeof pair);
    auto part = (Part<R>)Part<double>{pair, 0};
    if constexpr (kCount == 3) part[2] = from[2];
    return part;
  }
}

// The vector whose parts lie `stride` apart.
template <class R>
BATCHGEMM_INLINE Vector<R> load_parts(const R* from, Index stride) {
  return join_parts<R>([&](int i) BATCHGEMM_LAMBDA { return load_part(from + i * stride); });
}

template <class R, int kCount = 16 / sizeof(R)>
BATCHGEMM_INLINE void store_part(R* to, Vector<R> x, int index) {
  const Part<R> part = part_of<R>(x, index);
  if constexpr (kCount * sizeof(R) == 16) {
    typedef R Unaligned __attribute__((vector_size(16), aligned(1), may_alias));
    *reinterpret_cast<Unaligned*>(to) = part;
  } else {
    std::memcpy(to, &part, 2 * sizeof(R));
    if constexpr (kCount == 3) to[2] = part[2];
  }
}

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
