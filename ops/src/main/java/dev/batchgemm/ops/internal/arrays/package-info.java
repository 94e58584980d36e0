/** What every family of operations does with ND4J's arrays and graphs. Not API. */
@NullMarked
package dev.batchgemm.ops.internal.arrays;

import org.jspecify.annotations.NullMarked;
