package dev.batchgemm.backend.internal.cpu;

import com.sun.management.OperatingSystemMXBean;
import java.lang.management.ManagementFactory;
import org.bytedeco.javacpp.Pointer;

/** How many more bytes this process may take. Each answer costs a system call. */
final class Headroom {
  private Headroom() {}

  /** Returns the bytes left under JavaCPP's limit, past which every op of ND4J fails. */
  static long underLimit() {
    return limit() - Pointer.physicalBytes();
  }

  /** Returns the bytes left under that limit, and in the machine or the container. */
  static long inAll() {
    return Math.min(limit(), Machine.BYTES) - Pointer.physicalBytes();
  }

  /** Returns JavaCPP's limit, or the greatest number if it is off. */
  static long limit() {
    return Pointer.maxPhysicalBytes() > 0 ? Pointer.maxPhysicalBytes() : Long.MAX_VALUE;
  }

  /** A class of its own, as the JDK's management beans are slow to load. */
  private static final class Machine {
    static final long BYTES = measure();

    private static long measure() {
      // JavaCPP does not know containers, but a trimmed JDK has no beans.
      return ModuleLayer.boot().findModule("jdk.management").isPresent()
          ? ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getTotalMemorySize()
          : Pointer.totalPhysicalBytes();
    }
  }
}
