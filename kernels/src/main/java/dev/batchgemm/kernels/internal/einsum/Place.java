package dev.batchgemm.kernels.internal.einsum;

import java.util.List;

/**
 * Where a step finds one of its tensors. All distances are in bytes.
 *
 * @param array the operand's number, one past the last for the result, or one of the constants
 * @param offset where block 0 starts in that array
 * @param moves the distance from one block to the next, along each cut of the stage
 * @param chunkMove the distance from one chunk's partial sums to the next's
 */
public record Place(int array, long offset, List<Long> moves, long chunkMove) {
  /** The memory that holds whole intermediates. */
  public static final int STORE = -1;

  /** The memory that holds one block's intermediates. Each thread has its own. */
  public static final int BLOCK = -2;

  /** Returns the distance from the first block to another, given its number along each cut. */
  long move(long[] block, long chunk) {
    long move = chunk * chunkMove;
    for (int cut = 0; cut < block.length; cut++) {
      move += block[cut] * moves.get(cut);
    }
    return move;
  }
}
