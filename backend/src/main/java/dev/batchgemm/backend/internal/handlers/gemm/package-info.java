/** Runs our product ops, and the stock products that we take over. Not API. */
@NullMarked
package dev.batchgemm.backend.internal.handlers.gemm;

import org.jspecify.annotations.NullMarked;
