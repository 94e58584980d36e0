/** Many Kalman filters, updated at once in ND4J's own calls. */
@NullMarked
package dev.batchgemm.examples.kalman;

import org.jspecify.annotations.NullMarked;
