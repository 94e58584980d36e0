/** The handlers of contractions: our own ops and ND4J's {@code tensorMmul}. Not API. */
@NullMarked
package dev.batchgemm.backend.internal.handlers.einsum;

import org.jspecify.annotations.NullMarked;
