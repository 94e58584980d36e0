/** Solvers and factorisations: their table, their problem and its planner. Not API. */
@NullMarked
package dev.batchgemm.kernels.internal.factor;

import org.jspecify.annotations.NullMarked;
