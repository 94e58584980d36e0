/** The steps of attention that are not products: masking, softmax and its gradient. */
@NullMarked
package dev.batchgemm.kernels.internal.softmax;

import org.jspecify.annotations.NullMarked;
