package dev.batchgemm.kernels.internal.einsum;

/**
 * An index that a stage takes a few values at a time.
 *
 * @param index its position in the contraction
 * @param size how many values it has
 * @param extent how many of them a block has, but perhaps the last
 * @param summed whether the blocks along it add up to one part of the stage's result
 */
public record Cut(int index, long size, long extent, boolean summed) {
  /** Returns how many blocks lie along this index. */
  public long blocks() {
    return (size + extent - 1) / extent;
  }

  /** Returns how many values the last block has. */
  public long lastExtent() {
    return size - (blocks() - 1) * extent;
  }
}
