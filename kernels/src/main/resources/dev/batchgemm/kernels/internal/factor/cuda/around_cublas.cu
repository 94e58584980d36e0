// What comes before and after cuBLAS's batched solvers, which work on packed copies in double:
// conversion, scaling, statuses, permutations and determinants. CublasFactor.java orders the steps.
#include "cuda/axes.cuh"
#include "values.cuh"

// This builds on values.cuh.
#include "factor/range.h"

namespace batchgemm {

// The operands are the routine's, and the status is the last. Strides count entries.
struct Arguments {
  Index step, routine, type, flags;
  Index address[5], row_stride[5], column_stride[5];
  Index n, r;
  Index repeats;  // The places that share a matrix. Their right-hand sides lie side by side.
  Index first, count;
  double *a, *x;  // [count][n][n] and [count][columns][n]
  Index columns;
  double **a_list, **x_list;
  double* scale;  // What each matrix was multiplied by; NaN if it has one.
  int *pivots, *status;
  unsigned long long* failure;  // If not null, gets the least code of a bad matrix.
  Index own_axes;               // Matrices differ along these, and repeat along the others.
  Axes axes;
};

inline namespace BATCHGEMM_SET {
namespace factor {

// The order is that of AroundCublas.Step.
enum Step { kLoadMatrices, kLoadSides, kReadDiagonals, kStoreResults };

class AroundCublas {
 public:
  BATCHGEMM_INLINE explicit AroundCublas(const Arguments& args) : args_(args), n_(args.n) {}

  BATCHGEMM_INLINE void run() const {
    if (args_.step == kLoadMatrices) {
      for (Index p = blockIdx.x; p < args_.count; p += gridDim.x) load_matrix(p);
    } else if (args_.step == kLoadSides) {
      each(args_.count * args_.columns * n_, [&](Index at) { load_side(at); });
    } else if (args_.step == kReadDiagonals) {
      each(args_.count, [&](Index p) { read_diagonal(p); });
    } else {
      const Index columns = is(BATCHGEMM_LU) ? n_ : args_.columns;
      each(args_.count * columns * n_, [&](Index at) { store_result(at, columns); });
      each(args_.count * args_.repeats, [&](Index at) { store_status(at); });
    }
  }

 private:
  static constexpr int kStatus = 4;

  // The offset of each operand, and then one that is 0 at the first of the places of a status.
  struct Place {
    Index of[kStatus + 2];
  };

  template <class Visit>
  static BATCHGEMM_INLINE void each(Index count, Visit visit) {
    for (Index at = Index{blockIdx.x} * BATCHGEMM_THREADS + threadIdx.x; at < count;
         at += Index{gridDim.x} * BATCHGEMM_THREADS) {
      visit(at);
    }
  }

  BATCHGEMM_INLINE bool is(int routine) const { return args_.routine == routine; }
  BATCHGEMM_INLINE bool has(int flag) const { return (args_.flags & flag) != 0; }

  BATCHGEMM_INLINE bool is_triangular() const {
    return is(BATCHGEMM_TRIANGULAR_SOLVE) || is(BATCHGEMM_CHOLESKY_SOLVE);
  }

  BATCHGEMM_INLINE bool eliminates() const { return !is_triangular() && !is(BATCHGEMM_LU_SOLVE); }

  BATCHGEMM_INLINE Place find(Index p, Index repeat) const {
    Place place, further;
    const int own = static_cast<int>(args_.own_axes);
    locate(args_.axes, 0, own, args_.first + p, place.of);
    locate(args_.axes, own, static_cast<int>(args_.axes.count), repeat, further.of);
#pragma unroll
    for (int x = 0; x < kStatus + 2; x++) place.of[x] += further.of[x];
    return place;
  }

  template <class T, int x>
  BATCHGEMM_INLINE T& entry(const Place& place, Index i, Index j) const {
    const Index offset = place.of[x] + i * args_.row_stride[x] + j * args_.column_stride[x];
    return reinterpret_cast<T*>(args_.address[x])[offset];
  }

  template <int x>
  BATCHGEMM_INLINE double get(const Place& place, Index i, Index j) const {
    if (args_.type == kDouble) return entry<double, x>(place, i, j);
    if (args_.type == kFloat) return entry<float, x>(place, i, j);
    if (args_.type == kHalf) return Number<Half>::widen(entry<Half, x>(place, i, j));
    return Number<Bfloat16>::widen(entry<Bfloat16, x>(place, i, j));
  }

  template <int x>
  BATCHGEMM_INLINE void put(const Place& place, Index i, Index j, double value) const {
    if (args_.address[x] == 0) return;
    const float single = static_cast<float>(value);
    if (args_.type == kDouble) entry<double, x>(place, i, j) = value;
    if (args_.type == kFloat) entry<float, x>(place, i, j) = single;
    if (args_.type == kHalf) entry<Half, x>(place, i, j) = Number<Half>::narrow(single);
    if (args_.type == kBfloat16) entry<Bfloat16, x>(place, i, j) = Number<Bfloat16>::narrow(single);
  }

  // Whether an entry grows with the scale of the matrix: not so in a unit triangle.
  BATCHGEMM_INLINE bool is_scaled(Index i, Index j) const {
    if (is(BATCHGEMM_LU_SOLVE)) return i <= j;
    return !is(BATCHGEMM_CHOLESKY_SOLVE) && !has(BATCHGEMM_UNIT_DIAGONAL);
  }

  // Returns the largest of the block's values, or NaN if one is.
  static BATCHGEMM_INLINE double largest_in_block(double own) {
    double* const all = reinterpret_cast<double*>(shared_memory);
    __syncthreads();  // The last values have been read.
    all[threadIdx.x] = own;
    __syncthreads();  // These may be.
    for (int t = 0; t < BATCHGEMM_THREADS; t++) own = larger_or_nan(own, all[t]);
    return own;
  }

  static BATCHGEMM_INLINE double larger_or_nan(double x, double y) {
    return x > y || x != x ? x : y;
  }

  // cuBLAS could choose a 0 before a NaN as its pivot. So it gets an identity to factor in the
  // place of such a matrix, whose scale then makes the results NaN.
  BATCHGEMM_INLINE void load_matrix(Index p) const {
    const Place place = find(p, 0);
    const unsigned n = static_cast<unsigned>(n_);
    double* const a = args_.a + p * n_ * n_;
    double largest = 0;
    for (unsigned at = threadIdx.x; at < n * n; at += BATCHGEMM_THREADS) {
      const unsigned i = at % n, j = at / n;
      const bool is_read = !is_triangular() || (has(BATCHGEMM_UPPER) ? i <= j : i >= j);
      const double value = is_read ? get<0>(place, i, j) : 0;
      a[at] = value;
      if (is_scaled(i, j) && (eliminates() || value == value)) {
        largest = larger_or_nan(largest, magnitude(value));
      }
    }
    largest = largest_in_block(largest);
    const double scale = largest > 0 ? safe_scale(largest) : largest + 1;
    for (unsigned at = threadIdx.x; scale != 1 && at < n * n; at += BATCHGEMM_THREADS) {
      const unsigned i = at % n, j = at / n;
      if (is_scaled(i, j)) a[at] = scale == scale ? a[at] * scale : i == j;
    }
    if (threadIdx.x == 0) {
      args_.scale[p] = scale;
      args_.a_list[p] = a;
      args_.x_list[p] = args_.x + p * args_.columns * n_;
    }
  }

  BATCHGEMM_INLINE void load_side(Index at) const {
    const Index i = at % n_, column = at / n_ % args_.columns, p = at / n_ / args_.columns;
    const Place place = find(p, column / args_.r);
    double value;
    if (is(BATCHGEMM_LU_SOLVE)) {
      const int row = entry<int, 1>(place, i, 0);
      value = row >= 0 && row < n_ ? get<2>(place, row, column % args_.r) : not_a_number<double>();
    } else {
      value = get<1>(place, i, column % args_.r);
    }
    args_.x[at] = value * args_.scale[p];
  }

  BATCHGEMM_INLINE double diagonal(Index p, Index k) const {
    return args_.a[(p * n_ + k) * n_ + k];
  }

  // The row with which row k was exchanged. An Inf can turn into NaN on the way, and then cuBLAS
  // promises nothing of its pivots.
  BATCHGEMM_INLINE Index partner(Index p, Index k) const {
    const Index row = Index{args_.pivots[p * n_ + k]} - 1;
    return row > k && row < n_ ? row : k;
  }

  BATCHGEMM_INLINE void read_diagonal(Index p) const {
    args_.status[p] = kGood;
    if (is(BATCHGEMM_LU)) {
      store_permutation(p);
    } else if (is(BATCHGEMM_DETERMINANT) || is(BATCHGEMM_LOG_DETERMINANT)) {
      store_determinant(p);
    } else if (is_singular(p)) {
      args_.status[p] = kSingular;
    }
  }

  BATCHGEMM_INLINE bool is_singular(Index p) const {
    const bool lenient = has(BATCHGEMM_LENIENT);
    if (has(BATCHGEMM_UNIT_DIAGONAL) || (lenient && is_triangular())) return false;
    bool has_zero = false;
    for (Index k = 0; k < n_; k++) {
      const double pivot = diagonal(p, k);
      if (pivot != pivot) return has_zero && eliminates();  // Then the 0 was divided by.
      has_zero |= pivot == 0 && (k < n_ - 1 || !lenient);
    }
    return has_zero;
  }

  BATCHGEMM_INLINE void store_permutation(Index p) const {
    if (args_.address[2] == 0) return;
    const Place place = find(p, 0);
    for (int k = 0; k < n_; k++) entry<int, 2>(place, k, 0) = k;
    for (int k = 0; k < n_; k++) {
      int &own = entry<int, 2>(place, k, 0), &other = entry<int, 2>(place, partner(p, k), 0);
      const int row = own;
      own = other;
      other = row;
    }
  }

  BATCHGEMM_INLINE void store_determinant(Index p) const {
    using Wide = Unbounded<double>;
    const Wide back = Wide::of(1 / args_.scale[p]);
    Wide value{1, 0};
    for (Index k = 0; k < n_ && value.fraction != 0; k++) {
      const double pivot = partner(p, k) == k ? diagonal(p, k) : -diagonal(p, k);
      value =
          Wide::of(value.fraction).times({1, value.exponent}).times(Wide::of(pivot)).times(back);
    }
    value.fraction += 0.0;  // A singular matrix has no sign.
    const Place place = find(p, 0);
    if (is(BATCHGEMM_DETERMINANT)) {
      put<1>(place, 0, 0, value.rounded());
    } else {
      put<1>(place, 0, 0, value.fraction > 0 ? 1 : value.fraction < 0 ? -1 : value.fraction);
      put<2>(place, 0, 0, value.logarithm());
    }
  }

  BATCHGEMM_INLINE void store_result(Index at, Index columns) const {
    const Index i = at % n_, column = at / n_ % columns, p = at / n_ / columns;
    const double scale = args_.scale[p];
    if (is(BATCHGEMM_LU)) {
      const bool in_u = i <= column || scale != scale;
      return put<1>(find(p, 0), i, column, in_u ? args_.a[at] / scale : args_.a[at]);
    }
    const double value = args_.status[p] == kGood ? args_.x[at] : not_a_number<double>();
    if (is(BATCHGEMM_INVERSE)) return put<1>(find(p, 0), i, column, value * scale);
    const Place place = find(p, column / args_.r);
    if (is(BATCHGEMM_LU_SOLVE)) return put<3>(place, i, column % args_.r, value);
    put<2>(place, i, column % args_.r, value);
  }

  BATCHGEMM_INLINE void store_status(Index at) const {
    const Place place = find(at / args_.repeats, at % args_.repeats);
    const int status = args_.status[at / args_.repeats];
    if (place.of[kStatus + 1] != 0) return;
    if (args_.address[kStatus] != 0) entry<int, kStatus>(place, 0, 0) = status;
    if (status != kGood && args_.failure != nullptr) {
      atomicMin(args_.failure, place.of[kStatus] * 8 + status);
    }
  }

  const Arguments& args_;
  const Index n_;
};

}  // namespace factor
}  // namespace BATCHGEMM_SET

BATCHGEMM_KERNEL(const Arguments args) { factor::AroundCublas(args).run(); }

}  // namespace batchgemm
