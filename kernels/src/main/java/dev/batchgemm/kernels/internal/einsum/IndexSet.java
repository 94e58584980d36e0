package dev.batchgemm.kernels.internal.einsum;

/**
 * Some of a contraction's indices, by their positions in it. There are at most 52 letters and 32
 * axes of an ellipsis.
 *
 * @param low a bit for each of the first 64
 * @param high a bit for each of the rest
 */
record IndexSet(long low, long high) {
  static final IndexSet NONE = new IndexSet(0, 0);

  IndexSet with(int index) {
    return index < Long.SIZE
        ? new IndexSet(low | 1L << index, high)
        : new IndexSet(low, high | 1L << index);
  }

  IndexSet or(IndexSet other) {
    return new IndexSet(low | other.low, high | other.high);
  }

  IndexSet and(IndexSet other) {
    return new IndexSet(low & other.low, high & other.high);
  }

  IndexSet without(IndexSet other) {
    return new IndexSet(low & ~other.low, high & ~other.high);
  }

  boolean has(int index) {
    return ((index < Long.SIZE ? low : high) >>> index & 1) != 0;
  }

  int count() {
    return Long.bitCount(low) + Long.bitCount(high);
  }

  /** Returns the first member from this index on, or -1. */
  int next(int from) {
    if (from < Long.SIZE && low >>> from != 0) {
      return from + Long.numberOfTrailingZeros(low >>> from);
    }
    int skipped = Math.max(from - Long.SIZE, 0);
    return high >>> skipped == 0
        ? -1
        : Long.SIZE + skipped + Long.numberOfTrailingZeros(high >>> skipped);
  }

  /** Returns the members in ascending order. */
  int[] toArray() {
    int[] members = new int[count()];
    for (int i = 0; i < members.length; i++) {
      members[i] = next(i == 0 ? 0 : members[i - 1] + 1);
    }
    return members;
  }
}
