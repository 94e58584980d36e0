#include "batch/address_scan.h"

namespace batchgemm {
namespace {

Status run(AddressScan& scan) {
  with_set(scan.call.instruction_set, [&](auto set) { scan_addresses<set>(scan); });
  return kDone;
}

#define FIELD(member) BATCHGEMM_FIELD(AddressScan, member)
const Routine kScan("address_scan",
                    {FIELD(list), FIELD(count), FIELD(lowest), FIELD(highest), FIELD(bits),
                     FIELD(strays)},
                    run);

}  // namespace
}  // namespace batchgemm
