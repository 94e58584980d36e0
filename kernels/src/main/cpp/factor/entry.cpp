#include "factor/job.h"

namespace batchgemm {
namespace {

Status run(FactorJob& job) {
  return with_set(job.call.instruction_set, [&](auto set) { return run_factor<set>(job); });
}

#define FIELD(member) BATCHGEMM_FIELD(FactorJob, member)
#define OPERAND(i)                                                                             \
  FIELD(operand[i].address), FIELD(operand[i].rows), FIELD(operand[i].columns),                \
      FIELD(operand[i].row_stride), FIELD(operand[i].column_stride),                           \
      FIELD(operand[i].repeat_stride), FIELD(operand[i].is_output), FIELD(operand[i].is_side), \
      FIELD(operand[i].is_integer)
const Routine kFactor("factor",
                      {FIELD(body), FIELD(type), FIELD(m), FIELD(n), FIELD(r), FIELD(flags),
                       FIELD(tolerance), FIELD(rank), FIELD(repeats), OPERAND(0), OPERAND(1),
                       OPERAND(2), OPERAND(3), OPERAND(4), OPERAND(5)},
                      run);

const Constants kLimits("factor.limit", {{"operands", kFactorOperands}});

#define BODY(Body) {#Body, static_cast<Index>(BodyName::k##Body)},
const Constants kBodies("factor.body", {BATCHGEMM_BODIES(BODY)});

}  // namespace
}  // namespace batchgemm
