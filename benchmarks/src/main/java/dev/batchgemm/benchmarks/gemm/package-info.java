/** The products that are timed: their operands, checks, peers and suites. */
@NullMarked
package dev.batchgemm.benchmarks.gemm;

import org.jspecify.annotations.NullMarked;
