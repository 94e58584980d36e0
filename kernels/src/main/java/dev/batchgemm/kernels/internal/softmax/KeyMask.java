package dev.batchgemm.kernels.internal.softmax;

import dev.batchgemm.kernels.ElementType;

/**
 * A number for each key of each example, of the type in which a step computes. 0 hides the key, and
 * any other entry adds {@code (entry - 1) * PENALTY} to its scores, as in ND4J.
 *
 * @param address the first entry, or 0 if every key is kept
 * @param exampleStride the entries from one example to the next
 * @param keyStride the entries from one key to the next
 */
public record KeyMask(long address, long exampleStride, long keyStride) {
  /** Keeps every key. */
  public static final KeyMask NONE = new KeyMask(0, 0, 0);

  /** ND4J's factor. */
  public static final double PENALTY = 1e9;

  /** Returns whether there is a mask at all. */
  public boolean isGiven() {
    return address != 0;
  }

  /** Returns the mask of the examples from this one on. */
  public KeyMask from(long example, ElementType type) {
    return isGiven() ? new KeyMask(at(example, 0, type), exampleStride, keyStride) : this;
  }

  /** Returns the address of an entry. */
  public long at(long example, long key, ElementType type) {
    return address + (example * exampleStride + key * keyStride) * type.bytes();
  }
}
