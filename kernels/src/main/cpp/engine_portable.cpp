#include "simd/portable.h"

#include "driver/engine.h"

const batchgemm::Engine batchgemm::kPortableEngine{run_problem, describe_problem, scan_addresses};
