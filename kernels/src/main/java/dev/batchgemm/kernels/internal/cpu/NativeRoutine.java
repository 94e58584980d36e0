package dev.batchgemm.kernels.internal.cpu;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.internal.batch.Axis;
import java.util.BitSet;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/**
 * A routine of the native library, which takes a record of 64-bit words. The library says which
 * word each field is, so the two sides cannot disagree: a name that it lacks is an error, and so is
 * a field that Java has not asked for. Use one only where a native engine runs, and ask for its
 * fields in a static initialiser.
 */
public final class NativeRoutine {
  /** What {@link #call} returns when all went well. */
  public static final long DONE = 0;

  /** What it returns, having written nothing, if there was no working memory. */
  public static final long NO_MEMORY = -1;

  private static final int SET = (int) constant("call.instruction_set");
  private static final int THREADS = (int) constant("call.threads");
  private static final long BYTES_PER_THREAD = constant("threads.bytes");
  private static final long FLOPS_PER_BYTE = constant("threads.flops_per_byte");
  private static final Map<CpuEngine, Long> SETS = new EnumMap<>(CpuEngine.class);
  private static final Map<ElementType, Long> TYPES = new EnumMap<>(ElementType.class);

  static {
    for (CpuEngine engine : CpuEngine.values()) {
      SETS.put(engine, NativeKernels.lookUp("set." + engine.label()));
    }
    for (ElementType type : ElementType.values()) {
      TYPES.put(type, constant("type." + type));
    }
  }

  private final String name;
  private final long handle;
  private final int words;
  private final BitSet unknown = new BitSet();

  /** Finds the routine that a family's {@code entry.cpp} defines under this name. */
  public NativeRoutine(String name) {
    this.name = name;
    handle = constant(name);
    words = (int) constant(name + ".words");
    unknown.set((int) constant("call.words"), words);
  }

  /** Returns a number that the library publishes. */
  public static long constant(String name) {
    long value = CpuDevice.engines().size() > 1 ? NativeKernels.lookUp(name) : -1;
    if (value == -1) {
      throw new LinkageError(
          "BatchGemm's native library has no " + name + "; is it another build's?");
    }
    return value;
  }

  /** Returns a type as a field holds it. */
  public static long code(ElementType type) {
    return TYPES.getOrDefault(type, -1L);
  }

  /** Returns how many threads repay waking them, for work of so much traffic and arithmetic. */
  public static int threads(CpuDevice device, double bytes, double flops) {
    double useful = Math.max(bytes, flops / FLOPS_PER_BYTE) / BYTES_PER_THREAD;
    return useful < 2 ? 1 : (int) Math.max(1, Math.min(useful, device.threads().getAsInt()));
  }

  /** Returns what a C function with no arguments returns as its text. */
  public static String textFrom(long function) {
    return NativeKernels.textFrom(function);
  }

  /** Returns the address of the library's {@code Routine}. */
  public long handle() {
    return handle;
  }

  /** Returns the index of a field in the record. */
  public int field(String member) {
    int word = (int) constant(name + "." + member);
    unknown.clear(word);
    return word;
  }

  /** Returns a record whose fields are 0, followed by axes for {@code Axes::read}. */
  public long[] record(CpuDevice device, int threads, List<Axis> axes) {
    if (!unknown.isEmpty()) {
      throw new LinkageError("Java does not fill the words " + unknown + " of " + name);
    }
    int perAxis = axes.isEmpty() ? 0 : 1 + axes.get(0).operands();
    long[] record = new long[words + axes.size() * perAxis];
    record[SET] = SETS.getOrDefault(device.engine(), -1L);
    record[THREADS] = threads;
    int at = words;
    for (Axis axis : axes) {
      record[at++] = axis.size();
      for (int x = 0; x < axis.operands(); x++) {
        record[at++] = axis.stride(x);
      }
    }
    return record;
  }

  /** Runs the routine, which may write to the record, and returns its status. */
  public long call(long[] record) {
    return NativeKernels.call(handle, record);
  }

  /** Does the same, but throws rather than return {@link #NO_MEMORY}. */
  public long run(long[] record) {
    long status = call(record);
    if (status == NO_MEMORY) {
      throw new OutOfMemoryError("No native memory for this thread's working buffers (4.5 MB)");
    }
    return status;
  }

  /** Returns the plan that the routine would follow, in words. */
  public String describe(long[] record) {
    return NativeKernels.describe(handle, record);
  }
}
