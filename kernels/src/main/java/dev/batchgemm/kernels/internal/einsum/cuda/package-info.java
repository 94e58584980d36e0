/** Runs the steps of a contraction that sum nothing on a GPU. Not API. */
@NullMarked
package dev.batchgemm.kernels.internal.einsum.cuda;

import org.jspecify.annotations.NullMarked;
