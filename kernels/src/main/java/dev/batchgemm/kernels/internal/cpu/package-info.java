/** The CPU's runtime: its engines, settings and memory, and the native library. Not API. */
@NullMarked
package dev.batchgemm.kernels.internal.cpu;

import org.jspecify.annotations.NullMarked;
