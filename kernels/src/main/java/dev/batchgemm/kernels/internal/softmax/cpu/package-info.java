/** Attention's masked softmax on the CPU. Not API. */
@NullMarked
package dev.batchgemm.kernels.internal.softmax.cpu;

import org.jspecify.annotations.NullMarked;
