/** Factor routines on a GPU. Not API. */
@NullMarked
package dev.batchgemm.kernels.internal.factor.cuda;

import org.jspecify.annotations.NullMarked;
