package dev.batchgemm.ops;

/**
 * The result of {@link BatchLinalg#symmetricEigen}: A is {@code vectors * diag(values) * vectors'}.
 *
 * @param values {@code [..., n]}, ascending
 * @param vectors {@code [..., n, n]}, orthogonal; column i belongs to value i, and has either sign
 * @param <T> {@code INDArray} or {@code SDVariable}
 */
public record SymmetricEigen<T>(T values, T vectors) {}
