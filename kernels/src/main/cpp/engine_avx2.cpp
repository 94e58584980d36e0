#include "simd/avx2.h"

#include "driver/engine.h"

const batchgemm::Engine batchgemm::kAvx2Engine{run_problem, describe_problem, scan_addresses};
