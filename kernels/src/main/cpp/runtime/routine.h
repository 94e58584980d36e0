// How a family offers its work to Java: its entry.cpp defines a Routine, which NativeRoutine.java
// finds by name. These are made as the library loads, so never define one in a .simd.cpp file.
#pragma once

#include <cstddef>
#include <initializer_list>
#include <string>

#include "runtime/types.h"
#include "simd/sets.h"

namespace batchgemm {

// What a routine returns: one of these, or a positive number to which it gives a meaning.
using Status = Index;
constexpr Status kDone = 0;
constexpr Status kNoMemory = -1;

// The first member of every record. All other members are 64-bit words too.
struct Call {
  InstructionSet instruction_set;
  Index threads;
};

struct Constant {
  const char* name;
  Index value;
};

#define BATCHGEMM_FIELD(Record, member) \
  ::batchgemm::Constant { #member, offsetof(Record, member) / sizeof(::batchgemm::Index) }

// Numbers that Java reads, as "prefix.name".
struct Constants {
  Constants(const char* prefix, std::initializer_list<Constant> constants);
};

class Routine {
 public:
  // `fields` has a BATCHGEMM_FIELD for each word of the record after its Call.
  template <class Record>
  Routine(const char* name, std::initializer_list<Constant> fields, Status (*run)(Record&),
          std::string (*describe)(const Record&) = nullptr)
      : run_(reinterpret_cast<Function>(run)),
        describe_(reinterpret_cast<Function>(describe)),
        run_as_([](Function f, void* record) {
          return reinterpret_cast<Status (*)(Record&)>(f)(*static_cast<Record*>(record));
        }),
        describe_as_([](Function f, const void* record) {
          return reinterpret_cast<std::string (*)(const Record&)>(f)(
              *static_cast<const Record*>(record));
        }) {
    static_assert(offsetof(Record, call) == 0);
    publish(name, fields, sizeof(Record) / sizeof(Index));
  }

  Status run(void* record) const { return run_as_(run_, record); }

  std::string describe(const void* record) const {
    return describe_ == nullptr ? "" : describe_as_(describe_, record);
  }

 private:
  using Function = void (*)();

  void publish(const char* name, std::initializer_list<Constant> fields, Index words) const;

  Function run_, describe_;
  Status (*run_as_)(Function, void*);
  std::string (*describe_as_)(Function, const void*);
};

// The words that follow a record, such as the axes of its batch.
template <class Record>
const Index* tail_of(const Record& record) {
  return reinterpret_cast<const Index*>(&record + 1);
}

}  // namespace batchgemm
