// One pass over a list of addresses. AddressList.java says what each finding means.
#pragma once

#include "runtime/routine.h"

namespace batchgemm {

struct AddressScan {
  Call call;
  Index list, count;
  std::uint64_t lowest, highest, bits, strays;
};

template <InstructionSet>
void scan_addresses(AddressScan& scan);

}  // namespace batchgemm
