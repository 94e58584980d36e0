package dev.batchgemm.ops;

/**
 * The result of {@link BatchLinalg#qr} or {@link BatchLinalg#fullQr}: an m x n matrix is {@code q *
 * r}. k is the lesser of m and n.
 *
 * @param q {@code [..., m, k]}, or in full {@code [..., m, m]}, with orthonormal columns
 * @param r {@code [..., k, n]}, or in full {@code [..., m, n]}, with zeros below the diagonal
 * @param <T> {@code INDArray} or {@code SDVariable}
 */
public record Qr<T>(T q, T r) {}
