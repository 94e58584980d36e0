/** Contractions against NumPy, PyTorch, JAX and chains written by hand. */
@NullMarked
package dev.batchgemm.benchmarks.einsum;

import org.jspecify.annotations.NullMarked;
