/** Arithmetic entry by entry, on the CPU, for what a program does between two batched calls. */
@NullMarked
package dev.batchgemm.kernels.internal.pairwise;

import org.jspecify.annotations.NullMarked;
