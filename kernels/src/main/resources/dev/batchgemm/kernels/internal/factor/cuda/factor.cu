// A factor routine with one matrix for each thread. FactorSpec.java defines the macros: the body,
// the type, the sizes if they are fixed, and as BATCHGEMM_OPERANDS the routine's row of the table.
#include "cuda/axes.cuh"
#include "values.cuh"

// Every header that has bodies.
#include "factor/cholesky.h"
#include "factor/eigen.h"
#include "factor/least_squares.h"
#include "factor/lu.h"
#include "factor/quotients.h"

namespace batchgemm {

// Strides count entries. The status follows a routine's other operands.
struct Arguments {
  Index address[6], row_stride[6], column_stride[6], repeat_stride[6];
  Index type, m, n, r, flags;
  double tolerance;
  Index count, repeats;
  unsigned long long* failure;  // If not null, gets the least code of a bad matrix: see job.h.
  Axes axes;
};

inline namespace BATCHGEMM_SET {
namespace factor {

constexpr bool kIsFixed = BATCHGEMM_SIZE != 0;

using Value = Number<EntryOf<BATCHGEMM_TYPE>>::Sum;
using OwnSize = Size<BATCHGEMM_SIZE, BATCHGEMM_SIZE, BATCHGEMM_SIDES>;
using OwnBody = BATCHGEMM_ROUTINE<Value, OwnSize>;

// The numbers that one matrix needs.
constexpr BATCHGEMM_INLINE int room_for(Shape shape) {
  Room<Value> room;
  static_cast<void>(OwnBody(OwnSize{shape}, room, room));
  return room.used;
}

template <bool kIsOutput, class T>
BATCHGEMM_INLINE void move_entry(Index address, Index offset, Value& value, bool is_bad) {
  const Value result = kIsOutput && !is_bad ? value : not_a_number<Value>();
  T* const at = reinterpret_cast<T*>(address) + offset;
  if (kIsOutput) {
    *at = Number<T>::narrow(static_cast<typename Number<T>::Sum>(result));
  } else {
    value = Number<T>::widen(*at);
  }
}

// Copies one operand to or from the body. Without fixed sizes, one kernel serves all three types
// that are computed in float.
template <bool kIsOutput, bool kIsInteger>
BATCHGEMM_INLINE void move(const Arguments& args, int x, Index start, Matrix<Value> matrix,
                           int rows, int columns, bool is_bad) {
  const Index address = args.address[x];
  if (address == 0) return;
  const auto entry = [&](int i, int j) {
    const Index offset = start + i * args.row_stride[x] + j * args.column_stride[x];
    Value& value = matrix[i * columns + j];
    if constexpr (kIsInteger) {
      int* const at = reinterpret_cast<int*>(address) + offset;
      kIsOutput ? void(*at = is_bad ? 0 : static_cast<int>(value)) : void(value = *at);
    } else if (kIsFixed || args.type == BATCHGEMM_TYPE) {
      move_entry<kIsOutput, EntryOf<BATCHGEMM_TYPE>>(address, offset, value, is_bad);
    } else if (args.type == kHalf) {
      move_entry<kIsOutput, Half>(address, offset, value, is_bad);
    } else {
      move_entry<kIsOutput, Bfloat16>(address, offset, value, is_bad);
    }
  };
  using Loops =
      Size<kIsFixed && BATCHGEMM_SIDES >= BATCHGEMM_SIZE ? BATCHGEMM_SIDES : BATCHGEMM_SIZE>;
  Loops{}.entries(rows, columns, entry);
}

template <bool kOutputs, bool kSides>
BATCHGEMM_INLINE void move_all(const Arguments& args, OwnSize size, const OwnBody& body,
                               const Index* offsets, Index repeat, bool is_bad) {
  const int m = size.m(), n = size.n();
  const int lengths[] = {m, n, m < n ? m : n, size.r(), 1};
  enum { M, N, K, R, ONE };
#define BATCHGEMM_MOVE(x, is_output, is_side, is_integer, rows, columns)                   \
  if (is_output == kOutputs && is_side == kSides) {                                        \
    move<is_output, is_integer>(args, x, offsets[x] + repeat * args.repeat_stride[x],      \
                                body.operand(x), lengths[rows], lengths[columns], is_bad); \
  }
  BATCHGEMM_OPERANDS(BATCHGEMM_MOVE)
#undef BATCHGEMM_MOVE
}

// Takes every `step`th matrix from the first on. It keeps its factors while the matrix is the same.
BATCHGEMM_INLINE void run(const Arguments& args, Shape shape, Value* memory, Index first,
                          Index step) {
  constexpr int kStatus = BATCHGEMM_STATUS;
  const OwnSize size = {shape};
  Room<Value> room{memory, false, 0};
  OwnBody body(size, room, room);
  Index factored[2] = {-1, -1};  // The offsets of the inputs that are not right-hand sides.
  int status = kGood;
  for (Index place = first; place < args.count; place += step) {
    // The last offset is 0 only at the first of the places that share a status.
    Index offsets[kStatus + 2];
    locate(args.axes, place, offsets);
    const Index second = BATCHGEMM_FACTORED > 1 ? offsets[1] : 0;
    if (offsets[0] != factored[0] || second != factored[1]) {
      factored[0] = offsets[0], factored[1] = second;
      move_all<false, false>(args, size, body, offsets, 0, false);
      status = static_cast<int>(body.factor());
    }
    const bool is_bad = status != kGood;
    if (is_bad && args.failure != nullptr) atomicMin(args.failure, offsets[kStatus] * 8 + status);
    if (offsets[kStatus + 1] == 0) {
      move_all<true, false>(args, size, body, offsets, 0, is_bad);
      if (args.address[kStatus] != 0) {
        reinterpret_cast<int*>(args.address[kStatus])[offsets[kStatus]] = status;
      }
    }
#if BATCHGEMM_HAS_SIDES
    for (Index repeat = 0; size.r() > 0 && repeat < args.repeats; repeat++) {
      move_all<false, true>(args, size, body, offsets, repeat, false);
      body.apply();
      move_all<true, true>(args, size, body, offsets, repeat, is_bad);
    }
#endif
  }
}

}  // namespace factor
}  // namespace BATCHGEMM_SET

// Small matrices stay in registers. Others lie in shared memory, an odd number of entries apart so
// that no two threads meet in a bank, and only as many threads work as that has room for.
BATCHGEMM_KERNEL(const Arguments args) {
  using namespace factor;
  const Shape shape = {static_cast<int>(args.m), static_cast<int>(args.n), static_cast<int>(args.r),
                       static_cast<int>(args.flags), args.tolerance};
#if BATCHGEMM_SIZE != 0
  Value own[room_for({})];
  const int workers = BATCHGEMM_THREADS;
#else
  constexpr int kRoom = BATCHGEMM_SHARED_BYTES / sizeof(Value);
  static_assert(room_for({BATCHGEMM_MOST_SIZE, BATCHGEMM_MOST_SIZE, BATCHGEMM_MOST_SIDES, 0, 0}) <
                kRoom);
  const int pitch = room_for(shape) | 1;
  const int workers = kRoom / pitch < BATCHGEMM_THREADS ? kRoom / pitch : BATCHGEMM_THREADS;
  if (static_cast<int>(threadIdx.x) >= workers) return;
  Value* const own = reinterpret_cast<Value*>(shared_memory) + threadIdx.x * pitch;
#endif
  run(args, shape, own, Index{blockIdx.x} * workers + threadIdx.x, Index{gridDim.x} * workers);
}

}  // namespace batchgemm
