package dev.batchgemm.backend.internal.cpu;

import com.sun.jna.Function;
import com.sun.jna.NativeLong;
import com.sun.jna.Pointer;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Advice to Linux on the pages of our results. Elsewhere it does nothing. */
final class Pages {
  /** The size of a huge page on x86-64, and on aarch64 with 4 KB pages. */
  static final long HUGE_BYTES = 2 << 20;

  /** A multiple of the size of an ordinary page on every processor. */
  private static final long PAGE_BYTES = 64 << 10;

  private static final int MADV_DONTNEED = 4;
  private static final int MADV_HUGEPAGE = 14;

  private static final @Nullable Madvise MADVISE = bind();

  private Pages() {}

  /**
   * Asks for huge pages, which take a 512th of the faults to fill, for memory that starts on one.
   */
  static void askForHuge(long address, long bytes) {
    if (MADVISE != null) {
      MADVISE.call(address, bytes, MADV_HUGEPAGE);
    }
  }

  /** Gives back the whole pages of memory that is about to be freed, which malloc might keep. */
  static void discard(long address, long bytes) {
    long from = (address + PAGE_BYTES - 1) & -PAGE_BYTES;
    long to = (address + bytes) & -PAGE_BYTES;
    if (MADVISE != null && from < to) {
      MADVISE.call(from, to - from, MADV_DONTNEED);
    }
  }

  private static @Nullable Madvise bind() {
    if (!"Linux".equals(System.getProperty("os.name"))) {
      return null;
    }
    try {
      return new Madvise();
    } catch (LinkageError e) {
      LoggerFactory.getLogger(Pages.class)
          .warn(
              "BatchGemm cannot ask for huge pages, so large new results are slower. It needs JNA,"
                  + " which comes with nd4j-api, and a folder for it to unpack to (-Djna.tmpdir)."
                  + " Cause: {}",
              e.toString());
      return null;
    }
  }

  /** A class of its own, so that the rest links where JNA is missing. */
  private static final class Madvise {
    private final Function function = Function.getFunction("c", "madvise");

    void call(long address, long bytes, int advice) {
      function.invokeInt(new Object[] {new Pointer(address), new NativeLong(bytes), advice});
    }
  }
}
