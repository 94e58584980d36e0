// Makes the real libnd4jcuda.so run without a GPU. It stands in for libcusolver.so.11, which that
// library needs, so it starts after that is mapped and before any of its code has run.
//
// The CUDA runtime that is linked into the library is sent to the runtime's double. The arithmetic
// of ND4J's ops is sent to their twins in libnd4jcpu.so, on the device's copy of the data. All that
// decides which copy is current, and on which GPU, stays ND4J's own.
#include <cxxabi.h>
#include <dlfcn.h>

#include <array>
#include <map>
#include <stdexcept>
#include <utility>
#include <vector>

#include "gpu_model.h"
#include "patches.h"

namespace {

using Word = uintptr_t;
using Arrays = std::vector<void*>;

auto& cuda_functions = *new std::map<std::string, char*>;

void* cpu_function(const char* name) {
  static void* library = dlopen("libnd4jcpu.so", RTLD_LAZY | RTLD_NOLOAD);
  return dlsym(library, name);
}

template <class Result = void, class... Arguments>
Result cpu(const char* name, Arguments... arguments) {
  return reinterpret_cast<Result (*)(Arguments...)>(cpu_function(name))(arguments...);
}

template <class Result = void, class... Arguments>
Result cuda(const char* name, Arguments... arguments) {
  return reinterpret_cast<Result (*)(Arguments...)>(cuda_functions.at(name))(arguments...);
}

// An op comes after the work on its stream, and then runs at once.
void take_turn(void* launch_context) {
  const Word stream = *cuda<Word*>("_ZNK2sd13LaunchContext13getCudaStreamEv", launch_context);
  if (gpu_model::drain(stream) != 0) throw std::runtime_error("earlier work on the stream failed");
}

void check_reach(const void* data) {
  if (data != nullptr && !gpu_model::is_reachable(gpu_model::current_device(), data, 1)) {
    throw std::runtime_error("an op of ND4J's touches memory that its GPU cannot reach");
  }
}

// A function of NativeOpExecutioner. All of its parameters are whole numbers or pointers.
struct Legacy {
  std::string name;
  std::vector<int> arrays;  // Where a (host data, host shape, device data, device shape) starts.
};

constexpr int kLegacies = 44, kMostParameters = 24;
auto& legacies = *new std::vector<Legacy>;

std::vector<int> arrays_of(const std::string& name) {
  char* readable = abi::__cxa_demangle(name.c_str(), nullptr, nullptr, nullptr);
  std::string kinds;  // v for void*, l for long long*, and a dot for any other parameter.
  for (const char* at = std::strchr(readable, '('); at != nullptr; at = std::strchr(at + 1, ',')) {
    const char first = at[*at == '(' ? 1 : 2];
    kinds += first == 'v' || first == 'l' ? first : '.';
  }
  std::free(readable);
  std::vector<int> arrays;
  for (size_t at = kinds.find("vlvl"); at != std::string::npos; at = kinds.find("vlvl", at + 4)) {
    arrays.push_back(at);
  }
  return arrays;
}

template <size_t>
using WordAt = Word;

// It takes more parameters than it was given, and passes on whatever lies beyond them.
template <int index, size_t... at>
void run_legacy(WordAt<at>... given) {
  Word words[] = {given...};
  take_turn(reinterpret_cast<void*>(words[0]));
  words[0] = cpu<Word>("defaultLaunchContext");
  for (const int array : legacies[index].arrays) {
    words[array] = words[array + 2];
    check_reach(reinterpret_cast<void*>(words[array]));
  }
  cpu(legacies[index].name.c_str(), words[at]...);
}

template <int index, size_t... at>
void* legacy_entry(std::index_sequence<at...>) {
  return reinterpret_cast<void*>(&run_legacy<index, at...>);
}

template <int... index>
std::array<void*, kLegacies> legacy_entries(std::integer_sequence<int, index...>) {
  return {legacy_entry<index>(std::make_index_sequence<kMostParameters>())...};
}

void pass_arrays(const char* setter, void* twin, const Arrays& arrays) {
  for (size_t i = 0; i < arrays.size(); i++) {
    void* data = cuda<void*>("_ZN2sd7NDArray13specialBufferEv", arrays[i]);
    void* shape = cuda<void*>("_ZNK2sd7NDArray17platformShapeInfoEv", arrays[i]);
    cpu(setter, twin, int(i), data, shape, nullptr, nullptr);
  }
}

// `Passed` is the type that the C interface takes for the context's `Kept`.
template <class Kept, class Passed>
void pass_arguments(const std::string& letter, void* twin, void* context) {
  const std::string getter = "_ZN2sd5graph16ContextPrototype13get" + letter + "ArgumentsEv";
  const auto& kept = *cuda<std::vector<Kept>*>(getter.c_str(), context);
  const std::vector<Passed> values(kept.begin(), kept.end());
  cpu(("setGraphContext" + letter + "Arguments").c_str(), twin, values.data(), int(values.size()));
}

// Takes the place of DeclarableOp::execute, and brackets the op as each of them does itself.
int run_custom(void* op, void* context) {
  const Arrays* in = cuda<Arrays*>("_ZN2sd5graph7Context11fastpath_inEv", context);
  const Arrays* out = cuda<Arrays*>("_ZN2sd5graph7Context12fastpath_outEv", context);
  const bool in_place = cuda<bool>("_ZN2sd5graph16ContextPrototype9isInplaceEv", context);
  const Arrays* written = in_place && out->empty() ? in : out;
  cuda("_ZN2sd7NDArray17prepareSpecialUseERKSt6vectorIPKS0_SaIS3_EES7_b", written, in, true);
  take_turn(cuda<void*>("_ZN2sd5graph7Context13launchContextEv", context));
  void* twin = cpu<void*>("createGraphContext", 1);
  cpu("markGraphContextInplace", twin, in_place);
  pass_arrays("setGraphContextInputArray", twin, *in);
  pass_arrays("setGraphContextOutputArray", twin, *out);
  pass_arguments<int, long long>("I", twin, context);
  pass_arguments<double, double>("T", twin, context);
  pass_arguments<bool, char>("B", twin, context);
  pass_arguments<int, int>("D", twin, context);
  const long long hash = cuda<long long>("_ZN2sd3ops12DeclarableOp9getOpHashEv", op);
  const int status = cpu<int>("execCustomOp2", nullptr, hash, twin);
  cpu("deleteGraphContext", twin);
  if (cpu<int>("lastErrorCode") != 0) throw std::runtime_error(cpu<char*>("lastErrorMessage"));
  cuda("_ZN2sd7NDArray18registerSpecialUseERKSt6vectorIPKS0_SaIS3_EES7_", written, in);
  return status;
}

// The C interface launches the kernel of `all` and `any` itself, past NativeOpExecutioner.
void reduce_to_bool(void*, int op, void* x, void* x_shape, void* x_device_shape, void* parameters,
                    void* z, void* z_shape, void* z_device_shape) {
  const Arrays in{x}, out{z};
  const auto data = [](void* buffer) {
    return cuda<void*>("_ZNK2sd17InteropDataBuffer7specialEv", buffer);
  };
  cuda("_ZN2sd17InteropDataBuffer17prepareSpecialUseERKSt6vectorIPKS0_SaIS3_EES7_b", &out, &in,
       false);
  cuda(cuda_functions.lower_bound("_ZN19NativeOpExecutioner20execReduceBoolScalar")->first.c_str(),
       cuda<void*>("defaultLaunchContext"), op, nullptr, x_shape, data(x), x_device_shape,
       parameters, nullptr, z_shape, data(z), z_device_shape);
  cuda("_ZN2sd17InteropDataBuffer18registerSpecialUseERKSt6vectorIPKS0_SaIS3_EES7_", &out, &in);
}

bool patch() {
  void* runtime = dlopen("libcudart.so.11.0", RTLD_LAZY | RTLD_NOLOAD);
  const auto entries = legacy_entries(std::make_integer_sequence<int, kLegacies>());
  patches::for_each_function("libnd4jcuda.so", [&](const std::string& name, char* function) {
    cuda_functions[name] = function;
    if (name.rfind("cuda", 0) == 0 || name.rfind("__cuda", 0) == 0) {
      if (void* stand_in = dlsym(runtime, name.c_str())) patches::redirect(function, stand_in);
    } else if (name.rfind("_ZN19NativeOpExecutioner", 0) == 0 && name.find('.') == name.npos) {
      patches::redirect(function, entries.at(legacies.size()));
      legacies.push_back({name, arrays_of(name)});
    }
  });
  patches::redirect(cuda_functions.at("_ZN2sd3ops12DeclarableOp7executeEPNS_5graph7ContextE"),
                    reinterpret_cast<void*>(run_custom));
  patches::redirect(cuda_functions.at("execReduceBool"), reinterpret_cast<void*>(reduce_to_bool));
  return true;
}

const bool patched = patch();

}  // namespace

// ND4J makes a handle for each GPU. Its solvers run on their twins, so none is used.
extern "C" int cusolverDnCreate(void** handle) { return *handle = &legacies, 0; }
