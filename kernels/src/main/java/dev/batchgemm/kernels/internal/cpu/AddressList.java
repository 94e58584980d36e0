package dev.batchgemm.kernels.internal.cpu;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.internal.batch.Operand;
import dev.batchgemm.kernels.internal.batch.RawArguments;
import java.util.List;

/**
 * A list of matrix addresses, and what one pass over it finds.
 *
 * @param list where the list is
 * @param count how many addresses it has, at least one
 * @param lowest the lowest of them, as unsigned numbers
 * @param highest the highest of them, as unsigned numbers
 * @param bits every bit that is set in any of them
 * @param strays 0 if each is as far from the one before as the second is from the first
 */
public record AddressList(
    long list, long count, long lowest, long highest, long bits, long strays) {
  public static AddressList scan(CpuDevice device, long list, long count) {
    if (device.engine() != CpuEngine.JAVA) {
      return Scan.of(device, list, count);
    }
    long first = HostMemory.readLong(list);
    long step = step(list, count);
    long lowest = first;
    long highest = first;
    long bits = 0;
    long strays = 0;
    for (long p = 0; p < count; p++) {
      long address = HostMemory.readLong(list + p * Long.BYTES);
      lowest = Long.compareUnsigned(address, lowest) < 0 ? address : lowest;
      highest = Long.compareUnsigned(address, highest) > 0 ? address : highest;
      bits |= address;
      strays |= address ^ (first + p * step);
    }
    return new AddressList(list, count, lowest, highest, bits, strays);
  }

  /** Refuses the first address that is null or misaligned. */
  public void check(String name, int alignment) {
    if (lowest == 0 || (bits & (alignment - 1)) != 0) {
      for (long p = 0; p < count; p++) {
        long address = HostMemory.readLong(list + p * Long.BYTES);
        RawArguments.checkAddress(name + "[" + p + "]", address, alignment);
      }
    }
  }

  /** Returns the listed operand as a strided one if it is evenly spaced, which is faster. */
  public Operand asStrided(Operand listed, ElementType type) {
    long step = step(list, count);
    if (strays != 0 || step < 0 || step % type.bytes() != 0) {
      return listed;
    }
    return Operand.strided(lowest, listed.rowStride(), listed.columnStride(), step / type.bytes())
        .withConjugate(listed.conjugate());
  }

  private static long step(long list, long count) {
    return count > 1 ? HostMemory.readLong(list + Long.BYTES) - HostMemory.readLong(list) : 0;
  }

  /** The same pass in the native library, with vectors and threads. */
  private static final class Scan {
    private static final NativeRoutine SCAN = new NativeRoutine("address_scan");
    private static final int LIST = SCAN.field("list");
    private static final int COUNT = SCAN.field("count");
    private static final int LOWEST = SCAN.field("lowest");
    private static final int HIGHEST = SCAN.field("highest");
    private static final int BITS = SCAN.field("bits");
    private static final int STRAYS = SCAN.field("strays");

    static AddressList of(CpuDevice device, long list, long count) {
      int threads = NativeRoutine.threads(device, (double) count * Long.BYTES, 0);
      long[] record = SCAN.record(device, threads, List.of());
      record[LIST] = list;
      record[COUNT] = count;
      SCAN.run(record);
      return new AddressList(
          list, count, record[LOWEST], record[HIGHEST], record[BITS], record[STRAYS]);
    }
  }
}
