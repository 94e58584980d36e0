package dev.batchgemm.kernels.internal.gemm.cuda;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.kernels.internal.batch.Parts;
import dev.batchgemm.kernels.internal.cuda.CudaDevice;
import dev.batchgemm.kernels.internal.gemm.GemmProblem;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * Where alpha and beta lie in device memory, each in the type in which products are summed. They
 * stand in for the values in a problem.
 *
 * @param alpha the address of alpha
 * @param beta the address of beta
 */
public record DeviceFactors(long alpha, long beta) {
  /** Returns the type of a real factor, or of either part of a complex one. */
  public static ElementType partType(ElementType type) {
    return Parts.bytes(type) == Double.BYTES ? ElementType.DOUBLE : ElementType.FLOAT;
  }

  /** Returns the problem with the values that the factors have after the stream's work. */
  GemmProblem download(GemmProblem problem, CudaDevice device) {
    return Batches.withFactors(
        problem, value(problem.type(), alpha, device), value(problem.type(), beta, device));
  }

  private static Scalar value(ElementType type, long address, CudaDevice device) {
    int part = partType(type).bytes();
    ByteBuffer bytes =
        ByteBuffer.allocateDirect(type.isComplex() ? 2 * part : part)
            .order(ByteOrder.nativeOrder());
    device.gpu().download(address, bytes, device.stream());
    double[] parts = new double[2];
    for (int i = 0; bytes.hasRemaining(); i++) {
      parts[i] = part == Double.BYTES ? bytes.getDouble() : bytes.getFloat();
    }
    return new Scalar(parts[0], parts[1]);
  }
}
