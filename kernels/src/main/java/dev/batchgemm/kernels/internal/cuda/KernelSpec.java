package dev.batchgemm.kernels.internal.cuda;

/**
 * All that is fixed when one of a family's kernels is compiled. It is the key under which a GPU
 * keeps that kernel, and so a value: a record, as a rule.
 */
public interface KernelSpec {
  /** Returns what to compile. It is asked for on first use, and not at each launch. */
  KernelSource source();

  /**
   * Launches this kernel on a small case of its own, in a {@link Mirror}, and throws a {@link
   * CudaException} if it is wrong. No user's problem reaches a kernel before this has returned.
   *
   * @param device has a grid of at most {@link CudaDevice#SELF_TEST_BLOCKS} blocks
   */
  void selfTest(CudaDevice device);
}
