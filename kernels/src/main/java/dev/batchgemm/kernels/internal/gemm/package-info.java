/** Batched products on raw memory: the problem, and who plans it. Not API. */
@NullMarked
package dev.batchgemm.kernels.internal.gemm;

import org.jspecify.annotations.NullMarked;
