package dev.batchgemm.kernels.internal.cuda;

/**
 * What a user may change about routes and launches.
 *
 * @param maxSize the largest m and n that go to our kernels rather than to cuBLAS
 * @param method the method of every kernel that can take it, or 0 for the table's
 * @param blocks the most blocks in a grid, or 0 for a number that suits the device
 */
public record CudaSettings(int maxSize, int method, int blocks) {
  /** The settings where no property is set. */
  public static final CudaSettings DEFAULT = new CudaSettings(32, 0, 0);

  /** The property that sets {@link #maxSize}. */
  public static final String MAX_SIZE = "batchgemm.cuda.maxSize";

  /** Reads the {@code batchgemm.cuda.*} system properties. */
  public static CudaSettings fromProperties() {
    return new CudaSettings(
        property(MAX_SIZE, DEFAULT.maxSize, Integer.MAX_VALUE),
        property("batchgemm.cuda.method", DEFAULT.method, 3),
        property("batchgemm.cuda.blocks", DEFAULT.blocks, Integer.MAX_VALUE));
  }

  static int property(String name, int otherwise, int most) {
    String text = System.getProperty(name, Integer.toString(otherwise));
    if (!text.matches("[0-9]{1,10}") || Long.parseLong(text) > most) {
      throw new IllegalArgumentException(
          name + " is \"" + text + "\"; expected a whole number from 0 to " + most);
    }
    return Integer.parseInt(text);
  }
}
