#include "simd/avx512.h"

#include "driver/engine.h"

const batchgemm::Engine batchgemm::kAvx512Engine{run_problem, describe_problem, scan_addresses};
