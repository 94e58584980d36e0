// The native library's whole interface, as JavaCPP binds it. Families reach it through routine.h.
#pragma once

namespace batchgemm {

// Returns the value of a constant, or -1 if there is none of this name. A routine's name gives its
// handle, "routine.field" the word of a field in its record, and "routine.words" their number.
long long lookUp(const char* name);

// Runs a routine on a record, to which it may write, and returns its Status.
long long call(long long routine, long long* record);

// Returns the plan that call() would follow, in words. It lasts until this thread's next such call.
const char* describe(long long routine, const long long* record);

// Calls the function at this address, which takes nothing and returns a text.
const char* textFrom(long long function);

}  // namespace batchgemm
