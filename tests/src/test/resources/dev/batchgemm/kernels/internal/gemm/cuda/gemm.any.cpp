// The shipped kernel with its Spec read at run time, so that one compilation serves every plan.
#include <stdlib.h>
#include <string.h>

#include "footprint.h"
#include "multiply.cuh"

extern const batchgemm::Spec emulator_spec asm("emulator_constants");

namespace batchgemm {
namespace {

struct Chosen {
  static BATCHGEMM_INLINE const Spec& spec() { return emulator_spec; }
};

template <StageLayout Spec::*operand>
struct AnyUnary {
  template <class Sum>
  BATCHGEMM_INLINE Sum operator()(Sum x) const {
    return (emulator_spec.*operand).conjugate ? Conjugate{}(x) : Identity{}(x);
  }
};

template <class Sum>
class AnyUpdate {
 public:
  BATCHGEMM_INLINE explicit AnyUpdate(const Arguments& args)
      : args_(args),
        reads_product_(with_functor(args, [](auto f) { return f.reads_product(); })),
        reads_c_(with_functor(args, [](auto f) { return f.reads_c(); })) {}

  BATCHGEMM_INLINE bool reads_product() const { return reads_product_; }
  BATCHGEMM_INLINE bool reads_c() const { return reads_c_; }
  BATCHGEMM_INLINE Sum operator()(Sum product, Sum old) const {
    return with_functor(args_, [=](auto f) { return f(product, old); });
  }

 private:
  template <class Use>
  static __attribute__((noinline)) auto with_functor(const Arguments& args, Use use) {
    switch (emulator_spec.update) {
      case kAssign:
        return use(Assign<Sum>(args));
      case kAdd:
        return use(Add<Sum>(args));
      case kScale:
        return use(Scale<Sum>(args));
      case kAxpby:
        return use(Axpby<Sum>(args));
      default:
        return use(AxpbyAt<Sum>(args));
    }
  }

  const Arguments& args_;
  const bool reads_product_, reads_c_;
};

template <class T>
__attribute__((noinline)) void run(const Arguments& args) {
  using Update = AnyUpdate<typename Number<T>::Sum>;
  Multiply<Chosen, T, AnyUnary<&Spec::a>, AnyUnary<&Spec::b>, Update>(
      args, reinterpret_cast<char*>(shared_memory))
      .run();
}

}  // namespace
}  // namespace batchgemm

void emulated_footprint(const char* name, const void* args) {
  int fields[sizeof emulator_spec / sizeof(int)];
  char* numbers = const_cast<char*>(strstr(name, "_spec_")) + 5;
  for (int& field : fields) field = strtol(numbers + 1, &numbers, 10);
  if (*numbers != 0) abort();  // The name does not hold a Spec.
  emulator_set_constants(fields, sizeof fields);
  batchgemm::name_footprint(*reinterpret_cast<batchgemm::Spec*>(fields),
                            *static_cast<const batchgemm::Arguments*>(args));
}

void emulated_kernel(const void* words) {
  using namespace batchgemm;
  const Arguments* args = static_cast<const Arguments*>(words);
  switch (emulator_spec.type) {
    case kFloat:
      return run<float>(*args);
#ifndef ONLY_FLOAT
    case kDouble:
      return run<double>(*args);
    case kComplexFloat:
      return run<Complex<float>>(*args);
    case kComplexDouble:
      return run<Complex<double>>(*args);
    case kHalf:
      return run<Half>(*args);
    case kBfloat16:
      return run<Bfloat16>(*args);
#endif
  }
}
