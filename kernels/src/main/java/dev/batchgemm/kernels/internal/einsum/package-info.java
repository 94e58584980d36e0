/** Turns a contraction in NumPy's einsum notation into products that engines run. Not API. */
@NullMarked
package dev.batchgemm.kernels.internal.einsum;

import org.jspecify.annotations.NullMarked;
