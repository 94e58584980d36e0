/** The stiffness matrices of a finite-element mesh, as contractions. */
@NullMarked
package dev.batchgemm.examples.fem;

import org.jspecify.annotations.NullMarked;
