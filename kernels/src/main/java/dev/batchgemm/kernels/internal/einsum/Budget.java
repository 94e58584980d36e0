package dev.batchgemm.kernels.internal.einsum;

/**
 * How much of a chain's data a device should have in hand at a time.
 *
 * @param blockBytes what one block reads and writes, intermediates included
 * @param sharesSums whether a long sum is divided into chunks, for threads
 */
record Budget(long blockBytes, boolean sharesSums) {
  /** A block stays in one core's L2. Half of this costs 5% more, in calls (einsum-jobs). */
  static final Budget CPU = new Budget(384 << 10, true);

  /** A block must outlast its launches and fill the GPU, so this only bounds the memory. */
  static final Budget GPU = new Budget(64 << 20, false);
}
