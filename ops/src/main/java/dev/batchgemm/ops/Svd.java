package dev.batchgemm.ops;

/**
 * The result of {@link BatchLinalg#svd} or {@link BatchLinalg#fullSvd}: an m x n matrix is {@code u
 * * diag(s) * vt}. k is the lesser of m and n.
 *
 * @param u {@code [..., m, k]}, or in full {@code [..., m, m]}, with orthonormal columns
 * @param s {@code [..., k]}, descending and not negative
 * @param vt {@code [..., k, n]}, or in full {@code [..., n, n]}, with orthonormal rows
 * @param <T> {@code INDArray} or {@code SDVariable}
 */
public record Svd<T>(T u, T s, T vt) {}
