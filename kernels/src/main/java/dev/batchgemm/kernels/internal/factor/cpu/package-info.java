/** Factor routines on the CPU: our C++ kernels, LAPACK and plain Java. Not API. */
@NullMarked
package dev.batchgemm.kernels.internal.factor.cpu;

import org.jspecify.annotations.NullMarked;
