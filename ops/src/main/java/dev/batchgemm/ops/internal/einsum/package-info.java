/** Contractions of {@code INDArray}s, their gradients and their ops. Not API. */
@NullMarked
package dev.batchgemm.ops.internal.einsum;

import org.jspecify.annotations.NullMarked;
