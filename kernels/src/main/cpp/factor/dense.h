// The smallest matrices, where they follow one another without gaps. Each group goes from memory
// through the body and back in registers, as a block's bookkeeping would outweigh its arithmetic.
#pragma once

#include "factor/kernel.h"
#include "factor/transfer.h"
#include "simd/processor.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {
namespace factor {

// For a body with one input, and one result of that size or of one entry.
template <template <class, class> class Body, class V, int n>
class Dense {
  using R = Real<V>;

  static constexpr int kWidth = kLanes<R>;

  static constexpr int room() {
    Room<V> room;
    static_cast<void>(Body<V, Size<n>>(Size<n>{}, room, room));
    return room.used;
  }

  static BATCHGEMM_INLINE void transpose(Matrix<V> a) {
    Size<n>{}.entries(n, n, [&](int i, int j) {
      if (j < i) std::swap(a(i, j), a(j, i));
    });
  }

 public:
  template <bool kIsSquare>
  BATCHGEMM_FLAT static Index run(const Shape& given, const DenseRange& range) {
    constexpr int kResults = kIsSquare ? n * n : 1;
    const Shape shape = given;
    const auto [input, result, groups, by_columns] = range;
    const Index ahead = kProcessor.prefetch_bytes;
    for (Index g = 0; g < groups; g++) {
      R* const from = reinterpret_cast<R*>(input) + g * kWidth * n * n;
      R* const to = reinterpret_cast<R*>(result) + g * kWidth * kResults;
      V memory[room()];
      Room<V> kept{memory, false, 0};
      const Body<V, Size<n>> body(Size<n>{shape}, kept, kept);
      fetch_past<kWidth * n * n>(from, ahead);
      Transfer<R, true>::template dense<n * n>(from, body.operand(0).first);
      if (by_columns) transpose(body.operand(0));
      if (__builtin_expect(any(body.factor() != V{}), false)) return g;
      fetch_past<kWidth * kResults>(to, ahead);
      if (kIsSquare && by_columns) transpose(body.operand(1));
      Transfer<R, false>::template dense<kResults>(to, body.operand(1).first);
    }
    return groups;
  }
};

// Compiles a body as BATCHGEMM_LANE_KERNELS does, and for dense matrices of sizes 2 to 4.
#define BATCHGEMM_DENSE_KERNELS(Body, is_square, ...)                                  \
  template <>                                                                          \
  LaneKernel<Vector<UnitReal>> lane_kernel<BodyName::k##Body>(                         \
      const FactorJob& job, const Shape& shape, Vector<UnitReal>* memory) {            \
    auto kernel = kernel_among<Body, ##__VA_ARGS__>(job, shape, memory);               \
    if (shape.n == 2) kernel.dense = Dense<Body, Vector<UnitReal>, 2>::run<is_square>; \
    if (shape.n == 3) kernel.dense = Dense<Body, Vector<UnitReal>, 3>::run<is_square>; \
    if (shape.n == 4) kernel.dense = Dense<Body, Vector<UnitReal>, 4>::run<is_square>; \
    return kernel;                                                                     \
  }

}  // namespace factor
}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
