// Tests the C++ engines without a JVM, so that it can run under an emulator. Inputs are eighths, so
// every sum is exact in float, and each result must equal that of integer arithmetic, rounded once.
#ifdef _WIN32
#include <windows.h>
#else
#include <sys/mman.h>
#endif

#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <random>
#include <thread>
#include <vector>

#include "gemm/problem.h"
#include "runtime/exports.h"

namespace batchgemm {
namespace {

std::mt19937_64 generator(1);

Index below(Index bound) { return generator() % bound; }

struct Format {
  Type type;
  int parts, bytes, digits;  // Per part; digits are those of the significand.

  double rounded(double value) const {
    int exponent;
    const double fraction = std::frexp(value, &exponent);
    return std::ldexp(std::nearbyint(std::ldexp(fraction, digits)), exponent - digits);
  }

  // The value is NaN, 0 or a normal number of this format.
  void write(char* to, double value) const {
    const float single = value;
    std::uint32_t bits;
    std::memcpy(&bits, &single, sizeof bits);
    const std::uint16_t half = std::isnan(value) ? 0x7e00
                               : value == 0      ? 0
                                            : bits >> 31 << 15 | ((bits << 1 >> 14) - (112 << 10));
    const std::uint16_t narrow = type == Type::kHalf ? half : bits >> 16;
    const void* const forms[] = {&narrow, &single, &value};
    std::memcpy(to, forms[bytes / 4], bytes);
  }

  bool holds(const char* at, double value) const {
    std::uint64_t found = 0, expected = 0;
    std::memcpy(&found, at, bytes);
    write(reinterpret_cast<char*>(&expected), value);
    // A zero may have either sign.
    return value == 0 ? found << (65 - 8 * bytes) == 0 : found == expected;
  }
};

constexpr Format kFormats[] = {{Type::kFloat, 1, 4, 24},        {Type::kDouble, 1, 8, 53},
                               {Type::kComplexFloat, 2, 4, 24}, {Type::kComplexDouble, 2, 8, 53},
                               {Type::kHalf, 1, 2, 11},         {Type::kBfloat16, 1, 2, 8}};

// Memory between two unmapped regions.
class Fenced {
 public:
  Fenced() {
#ifdef _WIN32
    void* all = VirtualAlloc(nullptr, kBytes + 2 * kFence, MEM_RESERVE, PAGE_NOACCESS);
    start_ = static_cast<char*>(all) + kFence;
    if (all == nullptr || !VirtualAlloc(start_, kBytes, MEM_COMMIT, PAGE_READWRITE)) std::abort();
#else
    void* all = mmap(nullptr, kBytes + 2 * kFence, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    start_ = static_cast<char*>(all) + kFence;
    if (all == MAP_FAILED || mprotect(start_, kBytes, PROT_READ | PROT_WRITE) != 0) std::abort();
#endif
  }

  // Returns room that touches one fence or the other.
  char* place(Index bytes) const { return below(4) == 0 ? start_ : start_ + kBytes - bytes; }

 private:
  static constexpr Index kBytes = 64 << 20, kFence = 64 << 10;
  char* start_;
};

struct Layout {
  bool by_rows = false, conjugate = false, shared = false, listed = false;
  Index step = 1, line_gap = 0, matrix_gap = 0;
  bool interleaved = false;  // The batch is the fastest axis.
};

// An operand in memory, and the same as integers in eighths. All else in its span is NaN.
class Matrices {
 public:
  Matrices(const Fenced& memory, const Format& format, const Layout& layout, Index rows,
           Index columns, Index batch, Index terms, bool is_read)
      : format_(format), rows_(rows), columns_(columns), batch_(batch), terms_(terms) {
    const Index line = (layout.by_rows ? columns : rows) * layout.step + layout.line_gap;
    const Index matrix = line * (layout.by_rows ? rows : columns) + layout.matrix_gap;
    operand = {0,
               layout.by_rows ? line : layout.step,
               layout.by_rows ? layout.step : line,
               layout.shared ? 0 : matrix * terms,
               matrix,
               layout.conjugate && format.parts == 2,
               layout.listed};
    if (layout.interleaved) {
      operand.row_stride *= batch, operand.column_stride *= batch, operand.term_stride *= batch;
      operand.batch_stride = 1;
    }
    const bool empty = rows * columns == 0;
    span_ = empty ? 0 : offset(batch - 1, terms - 1, rows - 1, columns - 1) + format.parts;
    start_ = memory.place(span_ * format.bytes);
    eighths_.assign(span_, kAbsent);
    each([&](Index p, Index t, Index i, Index j) {
      for (int part = 0; is_read && part < format.parts; ++part) {
        eighths_[offset(p, t, i, j) + part] = below(33) - 16;
      }
    });
    for (Index at = 0; at < span_; ++at) {
      expected_.push_back(eighths_[at] == kAbsent ? NAN : eighths_[at] / 8.0);
      format.write(start_ + at * format.bytes, expected_[at]);
    }
    for (Index p = 0; p < batch; ++p) list_.push_back(start_ + offset(p, 0, 0, 0) * format.bytes);
    operand.address =
        layout.listed ? reinterpret_cast<Index>(list_.data()) : reinterpret_cast<Index>(start_);
  }

  template <class Visit>
  void each(Visit visit) const {
    for (Index p = 0; p < batch_; ++p)
      for (Index t = 0; t < terms_; ++t)
        for (Index j = 0; j < columns_; ++j)
          for (Index i = 0; i < rows_; ++i) visit(p, t, i, j);
  }

  struct Eighths {
    Index real, imaginary;
  };

  Eighths at(Index p, Index t, Index i, Index j) const {
    const int* entry = &eighths_[offset(p, t, i, j)];
    return {entry[0], format_.parts == 1 ? 0 : operand.conjugate ? -entry[1] : entry[1]};
  }

  void expect(Index p, Index i, Index j, double real, double imaginary) {
    expected_[offset(p, 0, i, j)] = format_.rounded(real);
    if (format_.parts == 2) expected_[offset(p, 0, i, j) + 1] = format_.rounded(imaginary);
  }

  bool is_as_expected() const {
    for (Index at = 0; at < span_; ++at) {
      if (!format_.holds(start_ + at * format_.bytes, expected_[at])) return false;
    }
    return true;
  }

  GemmOperand operand;

 private:
  static constexpr int kAbsent = 99;

  Index offset(Index p, Index t, Index i, Index j) const {
    const GemmOperand& x = operand;
    return (p * x.batch_stride + t * x.term_stride + i * x.row_stride + j * x.column_stride) *
           format_.parts;
  }

  const Format& format_;
  Index rows_, columns_, batch_, terms_, span_;
  char* start_;
  std::vector<int> eighths_;
  std::vector<double> expected_;
  std::vector<char*> list_;
};

int checks = 0;

// Runs a problem, whose operands are filled in here, and ends the program if the result is wrong.
void check(GemmProblem q, const Format& format, const Layout& la, const Layout& lb,
           const Layout& lc) {
  static const Fenced memory[3];
  if (format.parts == 1) q.alpha.imaginary = q.beta.imaginary = 0;
  const bool multiplies = !q.alpha.is(0), adds = !q.beta.is(0);
  const Matrices a(memory[0], format, la, q.m, q.k, q.batch, q.terms, multiplies);
  const Matrices b(memory[1], format, lb, q.k, q.n, q.batch, q.terms, multiplies);
  Matrices c(memory[2], format, lc, q.m, q.n, q.batch, 1, adds);
  c.each([&](Index p, Index, Index i, Index j) {
    Index real = 0, imaginary = 0;
    for (Index t = 0; multiplies && t < q.terms; ++t) {
      for (Index l = 0; l < q.k; ++l) {
        const auto x = a.at(p, t, i, l), y = b.at(p, t, l, j);
        real += x.real * y.real - x.imaginary * y.imaginary;
        imaginary += x.real * y.imaginary + x.imaginary * y.real;
      }
    }
    const auto old = adds ? c.at(p, 0, i, j) : Matrices::Eighths{0, 0};
    const Scalar &alpha = q.alpha, &beta = q.beta;
    c.expect(p, i, j,
             (alpha.real * real - alpha.imaginary * imaginary) / 64 +
                 (beta.real * old.real - beta.imaginary * old.imaginary) / 8,
             (alpha.real * imaginary + alpha.imaginary * real) / 64 +
                 (beta.real * old.imaginary + beta.imaginary * old.real) / 8);
  });

  q.type = format.type, q.a = a.operand, q.b = b.operand, q.c = c.operand;
  long long words[sizeof q / sizeof(long long)];
  std::memcpy(words, &q, sizeof q);
  ++checks;
  if (call(lookUp("gemm"), words) == kDone && c.is_as_expected()) return;
  std::printf("Check %d failed. The words of its problem:", checks);
  for (long long word : words) std::printf(" %lld", word);
  std::puts("");
  std::exit(1);
}

constexpr Scalar kFactors[][2] = {
    {{1, 0}, {0, 0}}, {{1, 0}, {1, 0}}, {{0.75, -0.5}, {-1.5, 0.25}}, {{0, 0}, {0.5, 2}}};

GemmProblem sized(InstructionSet set, Index m, Index n, Index k, Index batch, Index factors) {
  return {{set, 1}, {}, m,  n, k, batch, 1, kFactors[factors][0], kFactors[factors][1],
          {},       {}, {}, 0};
}

void check_every_small_size_op_and_factor(InstructionSet set, const Format& format) {
  const Layout ops[] = {{}, {true}, {true, true}};
  const int op_count = 1 + format.parts;
  for (Index size = 1; size <= 16; ++size) {
    for (int op = 0; op < op_count * op_count; ++op) {
      for (int factors = 0; factors < 3; ++factors) {
        const GemmProblem problem = sized(set, size, size, size, size <= 4 ? 37 : 3, factors);
        check(problem, format, ops[op / op_count], ops[op % op_count], {});
      }
    }
  }
}

Layout random_layout(bool is_input) {
  return {below(2) == 0,      is_input && below(3) == 0, is_input && below(5) == 0,
          below(6) == 0,      below(8) == 0 ? 2 : 1,     below(2) * below(4),
          below(2) * below(6)};
}

void check_random_problems(InstructionSet set, const Format& format) {
  for (int i = 0; i < 200; ++i) {
    // The first is larger than one piece of C in every direction.
    const Index most = i % 10 == 0 ? 40 : 9, least = i == 0 ? 130 : 1;
    GemmProblem problem =
        sized(set, least + below(most), least + below(most), i == 0 ? 260 : below(most + 1),
              i == 0 ? 1 : 1 + below(most == 9 ? 150 : 6), i == 0 ? 2 : below(4));
    problem.call.threads = 1 + below(3);

    problem.terms = i > 0 && below(6) == 0 ? 2 + below(6) : 1;
    Layout a = random_layout(true), b = random_layout(true), c = random_layout(false);
    a.interleaved = b.interleaved = c.interleaved = i % 7 == 3;
    check(problem, format, a, b, c);
  }
}

}  // namespace
}  // namespace batchgemm

int main() {
  using namespace batchgemm;
  for (const std::string name : {"portable", "avx2", "avx512"}) {
    const Index set = lookUp(("set." + name).c_str());
    if (set < 0) continue;
    for (const Format& format : kFormats) {
      check_every_small_size_op_and_factor(static_cast<InstructionSet>(set), format);
      // On a thread that ends, and so gives its working memory back.
      std::thread(check_random_problems, static_cast<InstructionSet>(set), format).join();
    }
    std::printf("%s passed\n", name.c_str());
  }
}
