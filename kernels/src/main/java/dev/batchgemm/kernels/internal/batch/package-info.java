/** What every family of operations shares: operands, batch axes, footprints and plans. Not API. */
@NullMarked
package dev.batchgemm.kernels.internal.batch;

import org.jspecify.annotations.NullMarked;
