/** Takes over ND4J's arithmetic on two arrays, where it follows a call of ours. */
@NullMarked
package dev.batchgemm.backend.internal.handlers.pairwise;

import org.jspecify.annotations.NullMarked;
