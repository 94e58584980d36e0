// What is done to an entry on its way in, and to a sum on its way out.
#pragma once

#include "cuda/numbers.cuh"
#include "spec.cuh"

namespace batchgemm {

struct Identity {
  template <class Sum>
  BATCHGEMM_INLINE Sum operator()(Sum x) const {
    return x;
  }
};

struct Conjugate {
  template <class Real>
  BATCHGEMM_INLINE Real operator()(Real x) const {
    return x;
  }

  template <class Real>
  BATCHGEMM_INLINE Complex<Real> operator()(Complex<Real> x) const {
    return {x.real, -x.imaginary};
  }
};

template <class Real>
BATCHGEMM_INLINE void convert(const Factor& factor, Real& value) {
  value = static_cast<Real>(factor.real);
}

template <class Real>
BATCHGEMM_INLINE void convert(const Factor& factor, Complex<Real>& value) {
  value = {static_cast<Real>(factor.real), static_cast<Real>(factor.imaginary)};
}

// An update gives the new entry of C from the product and the old entry. The kernel reads C only
// if reads_c(), and A and B only if reads_product(); what it does not read counts as 0.

// alpha = 1, beta = 0
template <class Sum>
struct Assign {
  BATCHGEMM_INLINE explicit Assign(const Arguments&) {}
  BATCHGEMM_INLINE bool reads_product() const { return true; }
  BATCHGEMM_INLINE bool reads_c() const { return false; }
  BATCHGEMM_INLINE Sum operator()(Sum product, Sum) const { return product; }
};

// alpha = 1, beta = 1
template <class Sum>
struct Add {
  BATCHGEMM_INLINE explicit Add(const Arguments&) {}
  BATCHGEMM_INLINE bool reads_product() const { return true; }
  BATCHGEMM_INLINE bool reads_c() const { return true; }
  BATCHGEMM_INLINE Sum operator()(Sum product, Sum old) const { return product + old; }
};

// beta = 0
template <class Sum>
struct Scale {
  Sum alpha;

  BATCHGEMM_INLINE explicit Scale(const Arguments& args) { convert(args.alpha, alpha); }
  BATCHGEMM_INLINE bool reads_product() const { return true; }
  BATCHGEMM_INLINE bool reads_c() const { return false; }
  BATCHGEMM_INLINE Sum operator()(Sum product, Sum) const {
    return scale_add(alpha, product, Sum{});
  }
};

template <class Sum>
struct Axpby {
  Sum alpha, beta;

  BATCHGEMM_INLINE explicit Axpby(const Arguments& args) {
    convert(args.alpha, alpha);
    convert(args.beta, beta);
  }
  BATCHGEMM_INLINE bool reads_product() const { return true; }
  BATCHGEMM_INLINE bool reads_c() const { return true; }
  BATCHGEMM_INLINE Sum operator()(Sum product, Sum old) const {
    return scale_add(beta, old, scale_add(alpha, product, Sum{}));
  }
};

// Only the kernel can tell whether alpha or beta is 0: they lie in device memory, or it serves all
// their cases.
template <class Sum>
struct AxpbyAt : Axpby<Sum> {
  BATCHGEMM_INLINE explicit AxpbyAt(const Arguments& args) : Axpby<Sum>(args) {
    if (args.alpha.address == nullptr) return;
    this->alpha = read(static_cast<const Sum*>(args.alpha.address), 1);
    this->beta = read(static_cast<const Sum*>(args.beta.address), 1);
  }
  BATCHGEMM_INLINE bool reads_product() const { return !is_zero(this->alpha); }
  BATCHGEMM_INLINE bool reads_c() const { return !is_zero(this->beta); }
};

}  // namespace batchgemm
