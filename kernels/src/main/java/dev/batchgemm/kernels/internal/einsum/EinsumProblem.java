package dev.batchgemm.kernels.internal.einsum;

import java.util.List;

/**
 * A schedule, and the memory on which it runs. The result overlaps neither itself nor an operand.
 *
 * @param schedule what runs
 * @param addresses those of the operands, and then of the result
 * @param temporary that of {@link Schedule#temporaryBytes} bytes
 */
public record EinsumProblem(Schedule schedule, List<Long> addresses, long temporary) {
  /** Returns where a tensor of the first block is, if a block's intermediates are at an address. */
  public long start(Place place, long block) {
    return place.offset()
        + switch (place.array()) {
          case Place.BLOCK -> block;
          case Place.STORE -> store();
          default -> addresses.get(place.array());
        };
  }

  /** Returns the room for one block's intermediates, where blocks run one after another. */
  long block() {
    return store() + schedule.storeBytes();
  }

  private long store() {
    return (temporary + Arena.ALIGNMENT - 1) & -Arena.ALIGNMENT;
  }
}
