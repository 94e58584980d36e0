package dev.batchgemm.kernels.internal.softmax.cuda;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.internal.cpu.HostMemory;
import dev.batchgemm.kernels.internal.cuda.CudaDevice;
import dev.batchgemm.kernels.internal.cuda.CudaException;
import dev.batchgemm.kernels.internal.cuda.KernelSource;
import dev.batchgemm.kernels.internal.cuda.KernelSpec;
import dev.batchgemm.kernels.internal.cuda.Mirror;
import dev.batchgemm.kernels.internal.softmax.Heads;
import dev.batchgemm.kernels.internal.softmax.KeyMask;
import dev.batchgemm.kernels.internal.softmax.SoftmaxProblem;
import dev.batchgemm.kernels.internal.softmax.SoftmaxProblem.Step;
import dev.batchgemm.kernels.internal.softmax.cpu.JavaSoftmax;
import java.util.Locale;
import java.util.Map;

/** The kernel of one step, from one type to another. No size is part of it. */
record SoftmaxSpec(Step step, ElementType in, ElementType out) implements KernelSpec {
  /** Few, so that a small minibatch still spreads over the multiprocessors. */
  static final int THREADS = 64;

  /** More columns than the self-test's grid has threads, so that they loop. */
  private static final Heads.Shape TESTED = new Heads.Shape(3, 2, 5, 23);

  /** The room for each of the input, the output and the mask. */
  private static final int PART_BYTES = (int) TESTED.entries() * Double.BYTES;

  @Override
  @SuppressWarnings("EnumOrdinal")
  public KernelSource source() {
    return new KernelSource(
        "softmax/cuda/softmax.cu",
        ("softmax_" + step + "_" + in + "_" + out).toLowerCase(Locale.ROOT),
        Map.of(
            "BATCHGEMM_STEP", Integer.toString(step.ordinal()),
            "BATCHGEMM_IN", Integer.toString(in.ordinal()),
            "BATCHGEMM_OUT", Integer.toString(out.ordinal())),
        CudaSoftmax.Arguments.class,
        THREADS,
        0);
  }

  @Override
  public void selfTest(CudaDevice device) {
    try (Mirror memory = new Mirror(device, 3 * PART_BYTES)) {
      SoftmaxProblem reference = testProblem(memory.host());
      for (int i = 0; i < TESTED.entries(); i++) {
        HostMemory.write(out, reference.out().address() + (long) i * out.bytes(), i % 5 - 2);
        HostMemory.write(in, reference.in().address() + (long) i * in.bytes(), i % 7 * 0.125);
        ElementType wide = reference.type();
        HostMemory.write(
            wide, memory.host() + 2L * PART_BYTES + (long) i * wide.bytes(), i % 3 == 1 ? 0 : 1);
      }
      memory.upload();
      new CudaSoftmax(device, testProblem(memory.device())).run();
      JavaSoftmax.run(reference);
      // The input has served, and the device's result takes its place.
      memory.image().put(PART_BYTES, memory.download(), 0, PART_BYTES);
      expectClose(memory.host() + PART_BYTES, reference.out());
    }
  }

  private SoftmaxProblem testProblem(long start) {
    Heads output = Heads.dense(out, start, TESTED);
    Heads input = step == Step.WEIGHTS ? output : Heads.dense(in, start + PART_BYTES, TESTED);
    return new SoftmaxProblem(
        step, input, output, new KeyMask(start + 2L * PART_BYTES, TESTED.columns(), 1));
  }

  /** A GPU's exponential may differ from Java's in its last bits. */
  private void expectClose(long start, Heads expected) {
    double tolerance = out == ElementType.DOUBLE ? 1e-13 : 1e-5;
    for (long at = 0; at < TESTED.entries() * out.bytes(); at += out.bytes()) {
      double error =
          HostMemory.read(out, start + at) - HostMemory.read(out, expected.address() + at);
      if (Double.isNaN(error) || Math.abs(error) > tolerance) {
        throw new CudaException(
            "%s failed its self-test: it is off by %s at byte %d"
                .formatted(source().name(), error, at),
            null);
      }
    }
  }
}
