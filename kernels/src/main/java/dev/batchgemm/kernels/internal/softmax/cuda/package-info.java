/** Masking and softmax on a GPU. */
@NullMarked
package dev.batchgemm.kernels.internal.softmax.cuda;

import org.jspecify.annotations.NullMarked;
