package dev.batchgemm.kernels.internal.factor.cuda;

import dev.batchgemm.kernels.internal.cuda.CudaDevice;
import dev.batchgemm.kernels.internal.cuda.Temporaries;
import dev.batchgemm.kernels.internal.factor.FactorProblem;
import dev.batchgemm.kernels.internal.factor.FactorWalk;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.function.LongConsumer;

/** Learns from the device which matrix is the first bad one, for a problem that has no status. */
final class FirstFailure {
  private FirstFailure() {}

  /**
   * Has work queued, and waits for it only to learn whether to throw.
   *
   * @param queue takes the address of a word that kernels lower to the code of {@link
   *     FactorWalk#fail}, or 0 if there is a status
   */
  static void watch(CudaDevice device, FactorProblem problem, LongConsumer queue) {
    if (!problem.throwsOnFailure()) {
      queue.accept(0);
      return;
    }
    ByteBuffer found = ByteBuffer.allocateDirect(Long.BYTES).order(ByteOrder.nativeOrder());
    try (Temporaries temporaries = device.temporaries()) {
      long word = temporaries.upload(new long[] {Long.MAX_VALUE});
      queue.accept(word);
      device.gpu().download(word, found, device.stream());
    }
    if (found.getLong(0) != Long.MAX_VALUE) {
      FactorWalk.of(problem, Long.MAX_VALUE).fail(found.getLong(0));
    }
  }
}
