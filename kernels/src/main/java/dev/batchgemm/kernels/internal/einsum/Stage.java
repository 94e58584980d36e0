package dev.batchgemm.kernels.internal.einsum;

import dev.batchgemm.kernels.internal.batch.Axis;
import java.util.List;

/**
 * Steps that run in order on each block. The blocks that add up to one part of the result form a
 * group, which is divided into chunks. A chunk's blocks run in order, and the last step of all but
 * its first block adds to its output. Chunks and groups are independent of one another.
 *
 * @param steps what runs on a block
 * @param cuts the indices that are cut. Only along the last may the last block be shorter
 * @param chunks how many chunks a group has. If several, the next stage adds them up
 * @param blockBytes the memory for one block's intermediates
 * @param trafficBytes all that one block reads and writes
 */
public record Stage(
    List<Step> steps, List<Cut> cuts, long chunks, long blockBytes, double trafficBytes) {
  /** Returns how many groups there are or, if summed, how many blocks each has. */
  public long count(boolean summed) {
    return count(cuts, summed);
  }

  /** Returns how many blocks there are. */
  public long blocks() {
    return Math.multiplyExact(count(false), count(true));
  }

  /** Returns the loops of a step in a full block, or in the last block along the last cut. */
  public Nest nest(Step step, boolean last) {
    return last && !cuts.isEmpty()
        ? step.nest().inLastBlock(cuts.get(cuts.size() - 1))
        : step.nest();
  }

  /** Returns whether a step is the one that writes the stage's result. */
  @SuppressWarnings("ReferenceEquality") // An earlier step may look the same.
  public boolean endsWith(Step step) {
    return step == steps.get(steps.size() - 1);
  }

  /** Returns the multiplications and additions of a step, in all blocks together. */
  public double flops(Step step) {
    double flops = step.inputs() < 2 ? 0 : step.nest().sums() ? 2 : 1;
    for (Axis axis : step.nest().axes()) {
      flops *= (double) axis.size();
    }
    for (int i = 0; i < cuts.size(); i++) {
      Cut cut = cuts.get(i);
      boolean shrinks = i == cuts.size() - 1 && step.nest().cutAxis() >= 0;
      flops =
          shrinks
              ? flops / (double) cut.extent() * (double) cut.size()
              : flops * (double) cut.blocks();
    }
    return flops;
  }

  /** Returns the number within its group of a chunk's first block. */
  long firstTerm(long chunk) {
    long terms = count(true);
    return terms / chunks * chunk + Math.min(chunk, terms % chunks);
  }

  /** Returns a block's number along each cut. */
  long[] locate(long group, long term) {
    long[] left = {group, term};
    long[] block = new long[cuts.size()];
    for (int i = block.length - 1; i >= 0; i--) {
      int kind = cuts.get(i).summed() ? 1 : 0;
      block[i] = left[kind] % cuts.get(i).blocks();
      left[kind] /= cuts.get(i).blocks();
    }
    return block;
  }

  static long count(List<Cut> cuts, boolean summed) {
    long count = 1;
    for (Cut cut : cuts) {
      count = Math.multiplyExact(count, cut.summed() == summed ? cut.blocks() : 1);
    }
    return count;
  }
}
