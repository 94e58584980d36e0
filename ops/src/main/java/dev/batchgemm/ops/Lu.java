package dev.batchgemm.ops;

/**
 * The factors of {@link BatchLinalg#lu}: row i of {@code L * U} is row {@code permutation[i]} of A.
 *
 * @param factors {@code [..., n, n]}: U from the diagonal on, and below it L, whose diagonal is 1
 * @param permutation {@code [..., n]}, of type INT32
 * @param <T> {@code INDArray} or {@code SDVariable}
 */
public record Lu<T>(T factors, T permutation) {}
