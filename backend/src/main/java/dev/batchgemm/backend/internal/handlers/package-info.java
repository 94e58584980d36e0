/** The one list of handlers, with a package for each family. Not API. */
@NullMarked
package dev.batchgemm.backend.internal.handlers;

import org.jspecify.annotations.NullMarked;
