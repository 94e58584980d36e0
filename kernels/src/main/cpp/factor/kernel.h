// A body, compiled for groups of matrices that lie in the lanes of vectors.
#pragma once

#include "batch/element.h"
#include "factor/job.h"
#include "factor/values.h"

// The bodies are resources, as NVRTC compiles them too.
#include "../../resources/dev/batchgemm/kernels/internal/factor/body.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {
namespace factor {

// The working memory of a block's groups.
template <class V>
struct Groups {
  int count;
  V* kept;  // Starts with the status.
  V* sides;
  int kept_step, sides_step;                 // A kept step of 0 shares one group's factors.
  Index later[2] = {}, group_bytes[2] = {};  // Where the next block lies, for Ahead.
};

// Whole groups of matrices that follow one another without gaps, and their results.
struct DenseRange {
  Index input, result, groups;
  bool by_columns;
};

template <class V>
struct LaneKernel {
  int kept_size, sides_size;                       // The vectors of one group.
  int place[kFactorOperands];                      // Where each operand starts among them.
  bool (*factor)(const Shape&, const Groups<V>&);  // Returns whether some matrix is bad.
  void (*apply)(const Shape&, const Groups<V>&);   // Null without right-hand sides.

  // If there is one, it stops before the first group with a bad matrix, and returns its number.
  Index (*dense)(const Shape&, const DenseRange&) = nullptr;
};

template <class Body, class = void>
constexpr bool kHasSides = false;
template <class Body>
constexpr bool kHasSides<Body, std::void_t<decltype(&Body::apply)>> = true;

template <template <class, class> class Body, class V, class Size>
struct Compiled {
  static BATCHGEMM_INLINE Body<V, Size> on(const Shape& shape, Ahead& ahead, V* kept, V* sides) {
    Room<V> kept_room{kept, false, 1}, sides_room{sides, false, 0};
    return {Size{shape, &ahead}, kept_room, sides_room};
  }

  BATCHGEMM_FLAT static bool factor(const Shape& given, const Groups<V>& groups) {
    const Shape shape = given;
    const bool is_tiny = Size::kMost != 0 && Size::kMost <= kStripWidth;
    const int pieces = is_tiny ? 1 : static_cast<int>(max(1, Size{shape}.n() - 1));
    const Index bytes[] = {groups.group_bytes[0], groups.group_bytes[1]};
    Ahead ahead = {{}, {divide_up(bytes[0], pieces), divide_up(bytes[1], pieces)}, 0};
    V worst{};
    V* kept = groups.kept;
    for (int g = 0; g < groups.count; g++, kept += groups.kept_step) {
      ahead.next[0] = groups.later[0] + g * bytes[0];
      ahead.next[1] = groups.later[1] + g * bytes[1];
      ahead.pieces = pieces;
      const V status = on(shape, ahead, kept, groups.sides).factor();
      while (ahead.pieces > 0) fetch_some(&ahead);
      *kept = status;
      worst = larger(status, worst);
    }
    return any(worst != V{});
  }

  BATCHGEMM_FLAT static void apply(const Shape& given, const Groups<V>& groups) {
    const Shape shape = given;
    Ahead none = {};
    for (int g = 0; g < groups.count; g++) {
      on(shape, none, groups.kept + g * groups.kept_step, groups.sides + g * groups.sides_step)
          .apply();
    }
  }

  // The working memory serves only to subtract addresses.
  static LaneKernel<V> kernel(const FactorJob& job, const Shape& shape, V* memory) {
    Room<V> kept{memory, false, 1}, sides{memory, false, 0};
    const Body<V, Size> body(Size{shape}, kept, sides);
    LaneKernel<V> kernel = {kept.used, sides.used, {}, factor, nullptr};
    for (int x = 0; x < kStatusOperand; x++) {
      if (job.operand[x].address == 0) continue;
      kernel.place[x] = static_cast<int>(body.operand(x).first - memory);
    }
    if constexpr (kHasSides<Body<V, Size>>) kernel.apply = apply;
    return kernel;
  }
};

// Returns the kernel for one of these square sizes, or else the one for any shape.
template <template <class, class> class Body, int... kSizes, class V>
LaneKernel<V> kernel_among(const FactorJob& job, const Shape& shape, V* memory) {
  auto* make = Compiled<Body, V, Size<>>::kernel;
  ((make = shape.m == kSizes && shape.n == kSizes ? Compiled<Body, V, Size<kSizes>>::kernel : make),
   ...);
  return make(job, shape, memory);
}

template <BodyName, class V>
LaneKernel<V> lane_kernel(const FactorJob& job, const Shape& shape, V* memory);

// Compiles a body for the unit's type: for any shape, and unrolled for the square sizes that follow
// it. Both must give the same bits.
#define BATCHGEMM_LANE_KERNELS(Body, ...)                                   \
  template <>                                                               \
  LaneKernel<Vector<UnitReal>> lane_kernel<BodyName::k##Body>(              \
      const FactorJob& job, const Shape& shape, Vector<UnitReal>* memory) { \
    return kernel_among<Body, ##__VA_ARGS__>(job, shape, memory);           \
  }

}  // namespace factor
}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
