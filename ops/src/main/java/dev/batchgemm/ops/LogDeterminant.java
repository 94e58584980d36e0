package dev.batchgemm.ops;

/**
 * A determinant as {@code sign * exp(logarithm)}, which neither overflows nor underflows.
 *
 * @param sign 1 or -1; 0 for a singular matrix
 * @param logarithm the natural logarithm of the magnitude; -Inf for a singular matrix
 * @param <T> {@code INDArray} or {@code SDVariable}
 */
public record LogDeterminant<T>(T sign, T logarithm) {}
