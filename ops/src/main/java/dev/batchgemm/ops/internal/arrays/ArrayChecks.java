package dev.batchgemm.ops.internal.arrays;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.internal.batch.Footprint;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.buffer.DataBuffer;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.memory.MemoryWorkspace;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.profiler.OpProfiler;
import org.nd4j.linalg.profiler.ProfilerConfig;

/** What one array must satisfy before its memory is touched. */
public final class ArrayChecks {
  private ArrayChecks() {}

  /** Returns the type of the entries, and refuses one that we do not compute in. */
  public static ElementType elementType(String name, DataType type, boolean complex) {
    if (type == DataType.FLOAT) {
      return complex ? ElementType.COMPLEX_FLOAT : ElementType.FLOAT;
    }
    if (type == DataType.DOUBLE) {
      return complex ? ElementType.COMPLEX_DOUBLE : ElementType.DOUBLE;
    }
    if (!complex && (type == DataType.FLOAT16 || type == DataType.BFLOAT16)) {
      return type == DataType.FLOAT16 ? ElementType.HALF : ElementType.BFLOAT16;
    }
    throw new IllegalArgumentException(
        "%s has type %s; expected %s"
            .formatted(
                name,
                type,
                complex ? "FLOAT or DOUBLE, as it is complex" : "FLOAT, DOUBLE, HALF or BFLOAT16"));
  }

  /** Refuses a type other than that of the other operands. */
  public static void checkSameType(String name, DataType type, DataType expected) {
    if (type != expected) {
      throw new IllegalArgumentException(
          "%s has type %s; expected %s, as the other operands have"
              .formatted(name, type, expected));
    }
  }

  /** Refuses an array of another shape. */
  public static void checkShape(String name, INDArray array, long[] expected) {
    if (!Arrays.equals(array.shape(), expected)) {
      throw new IllegalArgumentException(
          "%s has shape %s; expected %s"
              .formatted(name, Arrays.toString(array.shape()), Arrays.toString(expected)));
    }
  }

  /** Refuses an array whose memory is gone, or does not hold all of its elements. */
  public static void checkMemory(String name, @Nullable INDArray array) {
    if (array == null) {
      throw new NullPointerException(name + " is null; expected an array");
    }
    if (array.wasClosed()) {
      throw new IllegalStateException(name + " is closed; expected an array that is still open");
    }
    DataBuffer data = array.data();
    if (data != null) {
      checkWorkspace(name, data);
    }
    long[] shape = array.shape();
    long[] stride = array.stride();
    if (!array.isEmpty() || shape.length > 0) {
      long room = data == null ? 0 : room(data);
      if (!fits(shape, stride, room)) {
        throw new IllegalArgumentException(
            "%s has shape %s and strides %s; expected strides that are not negative and stay within the %d elements of its buffer"
                .formatted(name, Arrays.toString(shape), Arrays.toString(stride), room));
      }
    }
  }

  /** Refuses an output in which two indices name one element. */
  public static void checkWritable(String name, INDArray array) {
    if (Footprint.overlapsItself(array.shape(), array.stride())) {
      throw new IllegalArgumentException(
          "%s has shape %s and strides %s, so it overlaps itself; expected a place for each element"
              .formatted(name, Arrays.toString(array.shape()), Arrays.toString(array.stride())));
    }
  }

  /** Returns the elements from a buffer's start to the end of the memory that it is a view of. */
  private static long room(DataBuffer data) {
    DataBuffer original = data.originalDataBuffer();
    DataBuffer whole = original == null ? data : original;
    return Math.max(whole.length(), whole.underlyingLength()) - data.offset();
  }

  private static boolean fits(long[] shape, long[] stride, long room) {
    for (int i = 0; i < shape.length; i++) {
      if (shape[i] > 1 && stride[i] < 0) {
        return false;
      }
    }
    try {
      return Footprint.span(shape, stride) <= Math.max(room, 0);
    } catch (ArithmeticException overflow) {
      return false;
    }
  }

  /** Applies ND4J's own rule, which exempts circular workspaces and can be switched off. */
  private static void checkWorkspace(String name, DataBuffer data) {
    MemoryWorkspace workspace = data.getParentWorkspace();
    if (workspace == null
        || workspace.getWorkspaceType() == MemoryWorkspace.Type.CIRCULAR
        || (workspace.isScopeActive() && workspace.getGenerationId() == data.getGenerationId())) {
      return;
    }
    ProfilerConfig config = OpProfiler.getInstance().getConfig();
    if (config == null || config.isCheckWorkspaces()) {
      throw new IllegalStateException(
          "%s was made in workspace %s, which has been closed since; expected an array of an open workspace, or a detached one"
              .formatted(name, workspace.getId()));
    }
  }
}
