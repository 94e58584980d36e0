// Vectors of entries whose places are known at compile time. Each 16-byte part of a vector works on
// its own matrices, so no shuffle crosses between parts: those that do are slow with AVX2.
#pragma once

#include "batch/transpose.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

constexpr int kVectorParts = kVectorBytes / 16;

// The same shuffle in each part, of lanes of x and, after them, of y.
template <class R, int... kFrom>
struct InEachPart {
  static constexpr int source(int lane) {
    constexpr int kLanesFrom[] = {kFrom...};
    const int from = kLanesFrom[lane % kPartLanes<R>];
    return lane - lane % kPartLanes<R> + from % kPartLanes<R> + from / kPartLanes<R> * kLanes<R>;
  }
};

// Calls `use` with each number below kCount as a compile-time constant.
template <class Use, int... kNumber>
BATCHGEMM_INLINE void for_each_constant([[maybe_unused]] Use use,
                                        std::integer_sequence<int, kNumber...>) {
  (use(std::integral_constant<int, kNumber>{}), ...);
}

template <int kCount, class Use>
BATCHGEMM_INLINE void for_each_constant(Use use) {
  for_each_constant(use, std::make_integer_sequence<int, kCount>{});
}

// Dense entries, of which each part has kStride. A load reads up to a part past the entry wanted.
template <class R, int kStride>
struct Picks {
  static constexpr int kWidth = kPartLanes<R>;
  const R* start;

  // Entry Places::at(i) in lane i of each part.
  template <class Places>
  BATCHGEMM_INLINE Vector<R> get() const {
    if constexpr (kWidth == 2) {
      return pick<Places::at(0), Places::at(1)>();
    } else {
      return pick<Places::at(0), Places::at(1), Places::at(2), Places::at(3)>();
    }
  }

 private:
  // Aligned windows are preferred, as more picks share them.
  static constexpr int window_of(int i, int j) {
    return i / kWidth == j / kWidth ? i / kWidth * kWidth : min(i, j);
  }

  static constexpr bool are_near(int i, int j) { return max(i, j) - min(i, j) < kWidth; }

  BATCHGEMM_INLINE Vector<R> window(int first) const {
    if constexpr (kStride == kWidth) return load(start + first);
    return load_parts(start + first, kStride);
  }

  template <int kI, int kJ>
  BATCHGEMM_INLINE Vector<R> pick() const {
    if constexpr (kJ == kI + 1) return window(kI);
    return shuffle<InEachPart<R, kI % 2, 2 + kJ % 2>>(window(kI - kI % 2), window(kJ - kJ % 2));
  }

  template <int kI, int kJ, int kK, int kL>
  BATCHGEMM_INLINE Vector<R> pick() const {
    constexpr int kLow = min(min(kI, kJ), min(kK, kL)), kHigh = max(max(kI, kJ), max(kK, kL));
    if constexpr (are_near(kLow, kHigh)) {
      constexpr int kAt = window_of(kLow, kHigh);
      const Vector<R> x = window(kAt);
      return shuffle<InEachPart<R, kI - kAt, kJ - kAt, kK - kAt, kL - kAt>>(x, x);
    } else if constexpr (are_near(kI, kJ) && are_near(kK, kL)) {
      constexpr int kX = window_of(kI, kJ), kY = window_of(kK, kL);
      return shuffle<InEachPart<R, kI - kX, kJ - kX, 4 + kK - kY, 4 + kL - kY>>(window(kX),
                                                                                window(kY));
    } else {
      return shuffle<InEachPart<R, 0, 2, 4, 6>>(pick<kI, kI, kJ, kJ>(), pick<kK, kK, kL, kL>());
    }
  }
};

// How dense results of kSize entries are cut into parts. Columns of three floats get a part each,
// whose last lane the next one overwrites; all else is packed.
template <class R, int kSize, bool kInThrees>
struct Steps {
  static constexpr int kLength = kInThrees && kPartLanes<R> == 4 ? 3 : kPartLanes<R>;

  // The results that fill whole steps, which is what one part takes at a time.
  static constexpr int kGroup = kSize % kLength == 0 ? 1 : 2 * kSize % kLength == 0 ? 2 : 4;
  static constexpr int kCount = kGroup * kSize / kLength;

  // The results in one round of all parts.
  static constexpr int kRound = kGroup * kVectorParts;

  // The entry of a group that a lane of a step holds.
  static constexpr int entry(int step, int lane) { return step * kLength + min(lane, kLength - 1); }

  BATCHGEMM_INLINE static Vector<R> get(const R* from, int step) {
    if constexpr (kGroup * kSize == kPartLanes<R>) return load(from);
    return load_parts(from + step * kLength, kCount * kLength);
  }

  BATCHGEMM_INLINE static void put(R* to, const Vector<R> (&steps)[kCount]) {
    if constexpr (kGroup * kSize == kPartLanes<R>) return store(to, steps[0]);
    BATCHGEMM_UNROLL
    for (int part = 0; part < kVectorParts; part++) {
      BATCHGEMM_UNROLL
      for (int s = 0; s < kCount; s++)
        store_part(to + (part * kCount + s) * kLength, steps[s], part);
    }
  }
};

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
