/** The suites of the solvers: against Eigen, MKL and stock ND4J, and in whole jobs. */
@NullMarked
package dev.batchgemm.benchmarks.factor;

import org.jspecify.annotations.NullMarked;
