#include "gemm/problem.h"
#include "gemm/tuning.h"

namespace batchgemm {
namespace {

template <Type kType = Type::kFloat, class Use>
auto with_type(Type type, Use use) {
  if constexpr (kType != Type::kBfloat16) {
    if (type != kType)
      return with_type<static_cast<Type>(static_cast<Index>(kType) + 1)>(type, use);
  }
  return use(std::integral_constant<Type, kType>{});
}

template <class Use>
auto with_unit(const GemmProblem& problem, Use use) {
  return with_set(problem.call.instruction_set, [&](auto set) {
    return with_type(problem.type, [&](auto type) { return use(set, type); });
  });
}

Status run(GemmProblem& problem) {
  return with_unit(problem, [&](auto set, auto type) { return run_gemm<set, type>(problem); });
}

std::string describe(const GemmProblem& problem) {
  return with_unit(problem, [&](auto set, auto type) { return describe_gemm<set, type>(problem); });
}

#define FIELD(member) BATCHGEMM_FIELD(GemmProblem, member)
#define OPERAND(x)                                                                      \
  FIELD(x.address), FIELD(x.row_stride), FIELD(x.column_stride), FIELD(x.batch_stride), \
      FIELD(x.term_stride), FIELD(x.conjugate), FIELD(x.indirect)
const Routine kGemm("gemm",
                    {FIELD(type), FIELD(m), FIELD(n), FIELD(k), FIELD(batch), FIELD(terms),
                     FIELD(alpha.real), FIELD(alpha.imaginary), FIELD(beta.real),
                     FIELD(beta.imaginary), OPERAND(a), OPERAND(b), OPERAND(c), FIELD(outer)},
                    run, describe);

// JavaCPP's preset does not bind openblas_get_num_threads(), so Java gives its address.
struct ThreadsQuestion {
  Call call;
  Index function;
};

const Routine kThreads(
    "openblas_threads", {BATCHGEMM_FIELD(ThreadsQuestion, function)},
    +[](ThreadsQuestion& question) -> Status {
      return reinterpret_cast<int (*)()>(question.function)();
    });

const Constants kSizes("gemm.openblas_size", {{"portable", tuning::kPortableOpenBlasSize},
                                              {"wide", tuning::kOpenBlasSize}});

}  // namespace
}  // namespace batchgemm
