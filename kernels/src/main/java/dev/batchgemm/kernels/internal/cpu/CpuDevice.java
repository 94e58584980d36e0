package dev.batchgemm.kernels.internal.cpu;

import dev.batchgemm.kernels.internal.batch.Device;
import java.util.List;
import java.util.function.IntSupplier;

/**
 * This machine's processor.
 *
 * @param engine the engine for every problem that does not go to a vendor's library
 * @param threads the most threads that a call may use; asked only by calls large enough for two
 */
public record CpuDevice(CpuEngine engine, IntSupplier threads) implements Device {
  /** Refuses an engine that would crash this machine. */
  public CpuDevice {
    if (!engines().contains(engine)) {
      throw new IllegalArgumentException("engine is " + engine + "; expected one of " + engines());
    }
  }

  /** Returns the engines that run here, the fastest last. */
  public static List<CpuEngine> engines() {
    return NativeLibrary.ENGINES;
  }

  /** Returns the device with the fastest engine, or the one that {@code batchgemm.cpu} names. */
  public static CpuDevice preferred(IntSupplier threads) {
    return new CpuDevice(CpuSettings.engine(), threads);
  }
}
