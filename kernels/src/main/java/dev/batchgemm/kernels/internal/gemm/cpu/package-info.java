/** Products on the CPU: our C++ kernels, OpenBLAS and plain Java. Not API. */
@NullMarked
package dev.batchgemm.kernels.internal.gemm.cpu;

import org.jspecify.annotations.NullMarked;
