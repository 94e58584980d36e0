package dev.batchgemm.kernels.internal.cuda;

import java.lang.reflect.Constructor;
import jcuda.Pointer;
import jcuda.driver.CUdeviceptr;
import jcuda.driver.CUstream;

/** Converts between raw addresses and JCuda's objects, which hide them. */
public final class Handles {
  /** JCuda has no public way to adopt a stream that was made elsewhere. */
  private static final Constructor<CUstream> STREAM = streamConstructor();

  private Handles() {}

  /** Returns a device address as JCuda takes it. */
  public static CUdeviceptr pointer(long address) {
    return new CUdeviceptr().withByteOffset(address);
  }

  static long address(CUdeviceptr pointer) {
    return new Exposed(pointer).address();
  }

  static CUstream stream(long handle) {
    try {
      return STREAM.newInstance(handle);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("JCuda's CUstream cannot be made", e);
    }
  }

  private static Constructor<CUstream> streamConstructor() {
    try {
      Constructor<CUstream> constructor = CUstream.class.getDeclaredConstructor(long.class);
      constructor.setAccessible(true);
      return constructor;
    } catch (NoSuchMethodException e) {
      throw new LinkageError("This JCuda is neither version 11.6.1 nor 12.6.0", e);
    }
  }

  private static final class Exposed extends Pointer {
    Exposed(Pointer other) {
      super(other);
    }

    long address() {
      return getNativePointer() + getByteOffset();
    }
  }
}
