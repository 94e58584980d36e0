/** Turns ND4J arrays and SameDiff variables into products for a device. Not API. */
@NullMarked
package dev.batchgemm.ops.internal.gemm;

import org.jspecify.annotations.NullMarked;
