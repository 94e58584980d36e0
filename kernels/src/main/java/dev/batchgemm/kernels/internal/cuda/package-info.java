/** What every family needs of an NVIDIA GPU: the driver, NVRTC, kernels, memory and cuBLAS. */
@NullMarked
package dev.batchgemm.kernels.internal.cuda;

import org.jspecify.annotations.NullMarked;
