/** Runs the steps of a contraction on the CPU. Not API. */
@NullMarked
package dev.batchgemm.kernels.internal.einsum.cpu;

import org.jspecify.annotations.NullMarked;
