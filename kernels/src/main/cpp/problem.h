// One call, already validated. Every field is a 64-bit word, in the order in which
// NativeEngine.java writes them; Problem.java and Operand.java say what they mean.
#pragma once

#include <cstdint>

namespace batchgemm {

using Index = std::int64_t;

enum class InstructionSet : Index { kPortable = 1, kAvx2, kAvx512 };

enum class Type : Index { kFloat, kDouble, kComplexFloat, kComplexDouble, kHalf, kBfloat16 };

struct Scalar {
  double real, imaginary;

  bool is(double value) const { return real == value && imaginary == 0; }
};

struct Operand {
  Index address;
  Index row_stride, column_stride, batch_stride, term_stride;
  Index conjugate, indirect;
};

struct Problem {
  InstructionSet instruction_set;
  Index threads;
  Type type;
  Index m, n, k, batch, terms;
  Scalar alpha, beta;
  Operand a, b, c;
};

// What a list of addresses holds. AddressList.java says what each of these means.
struct AddressScan {
  std::uint64_t lowest, highest, bits, strays;
};

// The entry points of one instruction set, each of which has its own translation unit.
struct Engine {
  bool (*run)(const Problem&);
  const char* (*describe)(const Problem&);
  AddressScan (*scan)(const Index* list, Index count, Index threads);
};

extern const Engine kPortableEngine, kAvx2Engine, kAvx512Engine;

}  // namespace batchgemm
