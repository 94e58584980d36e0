package dev.batchgemm.kernels.internal.batch;

/**
 * A processor on which each family of operations can make a {@link Plan}: the CPU, or one GPU and a
 * stream. Any number of threads may use one at once.
 */
public interface Device {}
