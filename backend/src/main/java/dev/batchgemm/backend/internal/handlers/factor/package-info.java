/** The handlers of the solvers and factorisations, ours and ND4J's. Not API. */
@NullMarked
package dev.batchgemm.backend.internal.handlers.factor;

import org.jspecify.annotations.NullMarked;
