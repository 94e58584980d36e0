package dev.batchgemm.kernels.internal.gemm.cuda;

import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.kernels.internal.batch.Operand;
import dev.batchgemm.kernels.internal.cuda.DeviceAxes;

/**
 * What a product's kernel is told at launch. {@code Arguments} in {@code spec.cuh} has the
 * meanings.
 */
record GemmArguments(
    Strides a,
    Strides b,
    Strides c,
    Factor alpha,
    Factor beta,
    long m,
    long n,
    long k,
    long batch,
    long terms,
    long rounds,
    long parts,
    long partials,
    long secondPass,
    long firstMatrix,
    long keptAxes,
    DeviceAxes axes) {
  record Strides(
      long address, long rowStride, long columnStride, long batchStride, long termStride) {
    static Strides of(Operand x) {
      return new Strides(
          x.address(), x.rowStride(), x.columnStride(), x.batchStride(), x.termStride());
    }
  }

  record Factor(double real, double imaginary, long address) {
    static Factor of(Scalar value, long address) {
      return new Factor(value.real(), value.imaginary(), address);
    }
  }
}
