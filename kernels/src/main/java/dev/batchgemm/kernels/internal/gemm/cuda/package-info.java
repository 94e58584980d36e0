/** Runs a product on an NVIDIA GPU, by a kernel compiled for it or by cuBLAS. */
@NullMarked
package dev.batchgemm.kernels.internal.gemm.cuda;

import org.jspecify.annotations.NullMarked;
