#include "runtime/exports.h"

#include <map>

#include "runtime/routine.h"
#include "runtime/tuning.h"

namespace batchgemm {
namespace {

// Written only while the library loads. Never destroyed, as threads may read it during exit.
std::map<std::string, Index>& table() {
  static auto* const values = new std::map<std::string, Index>();
  return *values;
}

constexpr Index number(Type type) { return static_cast<Index>(type); }

const Constants kTypes("type", {{"FLOAT", number(Type::kFloat)},
                                {"DOUBLE", number(Type::kDouble)},
                                {"COMPLEX_FLOAT", number(Type::kComplexFloat)},
                                {"COMPLEX_DOUBLE", number(Type::kComplexDouble)},
                                {"HALF", number(Type::kHalf)},
                                {"BFLOAT16", number(Type::kBfloat16)}});

const Constants kCall("call", {BATCHGEMM_FIELD(Call, instruction_set),
                               BATCHGEMM_FIELD(Call, threads),
                               {"words", sizeof(Call) / sizeof(Index)}});

const Constants kThreads("threads", {{"bytes", tuning::kBytesPerThread},
                                     {"flops_per_byte", tuning::kFlopsPerByte}});

// Only the sets that both this build and this processor have.
#define BATCHGEMM_OFFER(set) \
  {#set, can_run(InstructionSet::set) ? static_cast<Index>(InstructionSet::set) : -1},
const Constants kSets("set", {BATCHGEMM_BUILT_SETS(BATCHGEMM_OFFER)});

}  // namespace

Constants::Constants(const char* prefix, std::initializer_list<Constant> constants) {
  for (const Constant& each : constants)
    table()[std::string(prefix) + "." + each.name] = each.value;
}

void Routine::publish(const char* name, std::initializer_list<Constant> fields, Index words) const {
  table()[name] = reinterpret_cast<Index>(this);
  Constants(name, fields);
  Constants(name, {{"words", words}});
}

long long lookUp(const char* name) {
  const auto found = table().find(name);
  return found == table().end() ? -1 : found->second;
}

long long call(long long routine, long long* record) {
  return reinterpret_cast<const Routine*>(routine)->run(record);
}

const char* describe(long long routine, const long long* record) {
  thread_local char text[512];
  const std::string plan = reinterpret_cast<const Routine*>(routine)->describe(record);
  text[plan.copy(text, sizeof text - 1)] = 0;
  return text;
}

const char* textFrom(long long function) { return reinterpret_cast<char* (*)()>(function)(); }

}  // namespace batchgemm
