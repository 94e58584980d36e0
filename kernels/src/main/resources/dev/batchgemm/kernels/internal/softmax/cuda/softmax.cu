// One step of attention; SoftmaxProblem.java says what each computes. Sizes and strides come at run
// time, so that one kernel serves every length of sequence. Neighbouring threads take neighbouring
// columns, which makes the accesses of a warp to dense matrices adjacent.
#include "cuda/numbers.cuh"

namespace batchgemm {

struct Shape {
  Index examples, heads, rows, columns;
};

template <class T>
struct Heads {
  T* address;
  Index example_stride, head_stride, row_stride, column_stride;
};

// The order is that of SoftmaxProblem.Step.
enum Step { kWeights, kScoreGradient, kCopy };

using In = EntryOf<BATCHGEMM_IN>;
using Out = EntryOf<BATCHGEMM_OUT>;
using Real = Number<In>::Sum;

struct KeyMask {
  const Real* address;
  Index example_stride, key_stride;
};

struct Arguments {
  Shape shape;
  Heads<const In> in;
  Heads<Out> out;
  KeyMask mask;
  double penalty;
};

BATCHGEMM_INLINE float exponential(float x) { return expf(x); }
BATCHGEMM_INLINE double exponential(double x) { return exp(x); }

// One column of the input and of the output.
class Column {
 public:
  BATCHGEMM_INLINE Column(const Arguments& args, Index matrix, Index column)
      : args_(args),
        example_(matrix / args.shape.heads),
        in_(top(args.in, matrix, column)),
        out_(top(args.out, matrix, column)) {}

  BATCHGEMM_INLINE Real mask(Index key) const {
    const KeyMask& mask = args_.mask;
    if (mask.address == nullptr) return 1;
    return mask.address[example_ * mask.example_stride + key * mask.key_stride];
  }

  BATCHGEMM_INLINE Real in(Index row) const {
    return Number<In>::widen(in_[row * args_.in.row_stride]);
  }

  BATCHGEMM_INLINE Real out(Index row) const {
    return Number<Out>::widen(out_[row * args_.out.row_stride]);
  }

  BATCHGEMM_INLINE void write(Index row, Real value) const {
    out_[row * args_.out.row_stride] = Number<Out>::narrow(value);
  }

  // The score of a key that is not hidden.
  BATCHGEMM_INLINE Real score(Index key) const {
    return multiply_add(mask(key) - 1, static_cast<Real>(args_.penalty), in(key));
  }

 private:
  template <class T>
  BATCHGEMM_INLINE T* top(const Heads<T>& x, Index matrix, Index column) const {
    const Index head = matrix - example_ * args_.shape.heads;
    return x.address + example_ * x.example_stride + head * x.head_stride +
           column * x.column_stride;
  }

  const Arguments& args_;
  const Index example_;
  const In* const in_;
  Out* const out_;
};

// Two passes: the first rescales its sum whenever it meets a greater score.
BATCHGEMM_INLINE void to_weights(const Column& column, Index keys) {
  const Real lowest = -__uint_as_float(0x7f800000u);
  Real most = lowest, sum = 0;
  for (Index key = 0; key < keys; key++) {
    if (column.mask(key) == 0) continue;
    const Real score = column.score(key);
    if (score > most) {
      sum *= exponential(most - score);
      most = score;
    }
    if (score != lowest) sum += exponential(score - most);
  }
  const Real share = 1 / sum;
  for (Index key = 0; key < keys; key++) {
    column.write(key, column.mask(key) == 0 ? 0 : exponential(column.score(key) - most) * share);
  }
}

BATCHGEMM_INLINE void to_score_gradient(const Column& column, Index keys) {
  Real mean = 0;
  for (Index key = 0; key < keys; key++) mean = multiply_add(column.in(key), column.out(key), mean);
  for (Index key = 0; key < keys; key++)
    column.write(key, column.in(key) * (column.out(key) - mean));
}

// A thread takes a column or, in a copy, one entry.
BATCHGEMM_KERNEL(const Arguments args) {
  constexpr Step step = static_cast<Step>(BATCHGEMM_STEP);
  const Shape& shape = args.shape;
  const Index parts = step == kCopy ? shape.rows : 1;
  const Index places = shape.examples * shape.heads * parts * shape.columns;
  for (Index place = Index{blockIdx.x} * blockDim.x + threadIdx.x; place < places;
       place += Index{gridDim.x} * blockDim.x) {
    const Index line = place / shape.columns, across = place % shape.columns;
    const Column column(args, line / parts, across);
    if constexpr (step == kWeights) {
      to_weights(column, shape.rows);
    } else if constexpr (step == kScoreGradient) {
      to_score_gradient(column, shape.rows);
    } else {
      column.write(line % parts, column.mask(across) == 0 ? 0 : column.in(line % parts));
    }
  }
}

}  // namespace batchgemm
