// How every kernel sums products and applies alpha and beta. Sharing this is what gives a matrix
// the same bits from the lane, panel, sweep, tile and across kernels.
#pragma once

#include "batch/element.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

// The cases of (alpha, beta) that have code of their own: (1, 0), (1, 1) and any.
enum class Scaling { kAssign, kAdd, kGeneral };

// What turns sums of products into entries of C.
struct Factors {
  Factors(Scalar alpha, Scalar beta, bool conjugate_a = false, bool conjugate_b = false)
      : alpha(alpha), beta(beta), conjugate_a(conjugate_a), conjugate_b(conjugate_b) {
    if (alpha.is(1) && beta.is(0)) scaling = Scaling::kAssign;
    if (alpha.is(1) && beta.is(1)) scaling = Scaling::kAdd;
  }

  // The same conjugations, with an alpha of 1 and this beta.
  Factors unscaled(double new_beta) const {
    return {{1, 0}, {new_beta, 0}, conjugate_a, conjugate_b};
  }

  Scalar alpha, beta;
  bool conjugate_a, conjugate_b;
  Scaling scaling = Scaling::kGeneral;
};

// Multiplies by alpha or beta.
template <class N>
class Factor {
  using R = typename N::Real;

 public:
  BATCHGEMM_INLINE explicit Factor(Scalar value)
      : real_(splat(R(value.real))),
        imaginary_(splat(R(-value.imaginary), R(value.imaginary))),
        is_real_(N::kParts == 1 || value.imaginary == 0) {}

  // A real factor must not turn an infinite part into a NaN in the other.
  BATCHGEMM_INLINE Vector<R> times(Vector<R> x) const {
    return is_real_ ? real_ * x : fma(imaginary_, shuffle<Swap<1>>(x, x), real_ * x);
  }

 private:
  Vector<R> real_, imaginary_;
  bool is_real_;
};

// Gives alpha * x + beta * c.
template <class N, Scaling kScaling>
class Scaler {
  using R = typename N::Real;

 public:
  BATCHGEMM_INLINE explicit Scaler(const Factors& factors)
      : alpha_(factors.alpha), beta_(factors.beta), reads_(!factors.beta.is(0)) {}

  // `old` loads c, and is not called where beta is 0.
  template <class Load>
  BATCHGEMM_INLINE Vector<R> operator()(Vector<R> x, Load old) const {
    if constexpr (kScaling == Scaling::kAssign) return x;
    if constexpr (kScaling == Scaling::kAdd) return x + old();
    return reads_ ? alpha_.times(x) + beta_.times(old()) : alpha_.times(x);
  }

 private:
  Factor<N> alpha_, beta_;
  bool reads_;
};

// A vector of running sums. For complex numbers, by_part[0] sums a times the real part of b, and
// by_part[1] a times its imaginary part, so that the inner loop has no shuffle and no sign.
template <class N>
struct Sum {
  using V = Vector<typename N::Real>;
  V by_part[N::kParts];

  // `b` holds that part of a number in all of the number's lanes.
  BATCHGEMM_INLINE void add(int part, V a, V b) { by_part[part] = fma(a, b, by_part[part]); }

  // Adds the product of two vectors of whole numbers.
  BATCHGEMM_INLINE void add(V a, V b) {
    if constexpr (N::kParts == 1) {
      add(0, a, b);
    } else {
      add(0, a, shuffle<Repeat<0>>(b, b));
      add(1, a, shuffle<Repeat<1>>(b, b));
    }
  }
};

// Joins the parts of a Sum. Conjugation only changes signs here, and so is free.
template <class N>
class Joiner {
  using R = typename N::Real;

 public:
  BATCHGEMM_INLINE explicit Joiner(const Factors& factors) {
    const R a = factors.conjugate_a ? -1 : 1, b = factors.conjugate_b ? -1 : 1;
    straight_ = splat(R(1), a);
    crossed_ = splat(-a * b, b);
  }

  BATCHGEMM_INLINE Vector<R> operator()(const Sum<N>& sum) const {
    if constexpr (N::kParts == 1) {
      return sum.by_part[0];
    } else {
      const Vector<R> swapped = shuffle<Swap<1>>(sum.by_part[1], sum.by_part[1]);
      return fma(swapped, crossed_, sum.by_part[0] * straight_);
    }
  }

 private:
  Vector<R> straight_, crossed_;
};

// Calls `use` with the Scaler of a case. The larger kernels branch here, once per tile, into an
// ending compiled for that case: as fast as a kernel per case, for a third of the build time.
template <class N, class Use>
BATCHGEMM_INLINE void with_scaler(Scaling scaling, const Factors& factors, Use use) {
  if (__builtin_expect(scaling == Scaling::kAssign, true))
    return use(Scaler<N, Scaling::kAssign>(factors));
  if (scaling == Scaling::kAdd) return use(Scaler<N, Scaling::kAdd>(factors));
  use(Scaler<N, Scaling::kGeneral>(factors));
}

// The smaller kernels cannot afford that branch, and are compiled twice. This calls `use` with the
// case for them as a compile-time constant; kGeneral gives the same bits as kAdd.
template <class Use>
auto with_scaling(const Factors& factors, Use use) {
  return factors.scaling == Scaling::kAssign
             ? use(std::integral_constant<Scaling, Scaling::kAssign>{})
             : use(std::integral_constant<Scaling, Scaling::kGeneral>{});
}

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
