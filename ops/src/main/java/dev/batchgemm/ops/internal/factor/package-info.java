/** Solvers and factorisations on arrays and in graphs, with their gradients. Not API. */
@NullMarked
package dev.batchgemm.ops.internal.factor;

import org.jspecify.annotations.NullMarked;
