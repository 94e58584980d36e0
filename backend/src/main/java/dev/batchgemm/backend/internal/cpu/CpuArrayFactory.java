package dev.batchgemm.backend.internal.cpu;

import dev.batchgemm.backend.internal.LastCall;
import dev.batchgemm.backend.internal.OpDispatcher;
import dev.batchgemm.backend.internal.handlers.gemm.NarrowProducts;
import dev.batchgemm.ops.internal.arrays.ActiveBackend;
import java.lang.ref.WeakReference;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.nd4j.common.util.ArrayUtil;
import org.nd4j.linalg.api.blas.Blas;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.memory.MemoryWorkspace;
import org.nd4j.linalg.api.ndarray.BaseNDArray;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.cpu.nativecpu.CpuNDArrayFactory;
import org.nd4j.linalg.exception.ND4JIllegalStateException;
import org.nd4j.linalg.factory.NDArrayFactory;
import org.nd4j.linalg.factory.Nd4j;

/**
 * ND4J's factory of arrays, but for the large, narrow results of 2-D products, and the large ones
 * of arithmetic that follows a call of ours.
 *
 * <p>{@code INDArray.mmul} allocates a result and a column-major temporary, multiplies into that,
 * and transposes it into the result. For a tall product those steps cost many times our kernel.
 * They are in the array's own class, which has to stay ND4J's, as users serialise it. So this
 * factory recognises the two allocations by their callers: the result gets our memory, and stands
 * in for the temporary too. The inner size is not known here, but ND4J's op gains from that as
 * well.
 */
final class CpuArrayFactory extends CpuNDArrayFactory {
  /** Looking at the stack takes microseconds, which a smaller result would not win back. */
  private static final long LEAST_BYTES = 32 << 10;

  /** The methods of an array that allocate the result of arithmetic with another. */
  private static final Set<String> ARITHMETIC = Set.of("add", "sub", "rsub", "mul", "div", "rdiv");

  private static final StackWalker STACK =
      StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE);

  /** What {@code mmul} has just allocated, until its {@code mmuli} asks for the temporary. */
  private static final ThreadLocal<WeakReference<INDArray>> PENDING = new ThreadLocal<>();

  private final NDArrayFactory stock;

  private enum Request {
    MMUL_RESULT,
    MMUL_TEMPORARY,
    /** The temporary for a result that the user gave, which we cannot see. */
    MMULI_TEMPORARY,
    GEMM_RESULT,
    ARITHMETIC_RESULT,
    OTHER
  }

  private CpuArrayFactory(NDArrayFactory stock) {
    super(stock.dtype(), stock.order());
    this.stock = stock;
  }

  /** Takes the place of ND4J's factory, unless the user has set another. */
  static void install() {
    if (Nd4j.factory().getClass() == CpuNDArrayFactory.class) {
      Nd4j.setFactory(new CpuArrayFactory(Nd4j.factory()));
    }
  }

  /** A second one would set up, and log, BLAS again. */
  @Override
  public Blas blas() {
    return stock.blas();
  }

  @Override
  public INDArray createUninitialized(
      DataType type, long[] shape, char order, @Nullable MemoryWorkspace workspace) {
    long bytes = bytes(type, shape);
    boolean isNarrow = isLargeAndNarrow(shape, bytes);
    boolean follows = SpareBlocks.keeps(bytes) && LastCall.wasOurs();
    if (!isNarrow && !follows) {
      return super.createUninitialized(type, shape, order, workspace);
    }
    // Whatever comes next of this shape ends the wait, so that an old result is never written to.
    WeakReference<INDArray> last = PENDING.get();
    PENDING.remove();
    boolean active =
        Nd4j.getExecutioner() instanceof OpDispatcher.Owner ours && ours.dispatcher().accelerates();
    Request request = active ? STACK.walk(CpuArrayFactory::request) : Request.OTHER;
    boolean applies = request == Request.ARITHMETIC_RESULT ? follows : isNarrow;
    return switch (applies ? request : Request.OTHER) {
      case MMUL_RESULT -> {
        INDArray result = allocate(type, shape, order, workspace);
        PENDING.set(new WeakReference<>(result));
        yield result;
      }
      case MMUL_TEMPORARY -> {
        INDArray result = last == null ? null : last.get();
        yield result != null ? result : allocate(type, shape, 'c', workspace);
      }
      case MMULI_TEMPORARY -> allocate(type, shape, 'c', workspace);
      case GEMM_RESULT, ARITHMETIC_RESULT -> allocate(type, shape, order, workspace);
      case OTHER -> super.createUninitialized(type, shape, order, workspace);
    };
  }

  /** Returns 0 for a type that our memory does not hold. */
  private static long bytes(DataType type, long[] shape) {
    return type.isFPType() ? ArrayUtil.prodLong(shape) * type.width() : 0;
  }

  private static boolean isLargeAndNarrow(long[] shape, long bytes) {
    return (shape.length == 1 || shape.length == 2)
        && bytes >= LEAST_BYTES
        && NarrowProducts.isNarrow(shape[0], shape.length == 2 ? shape[1] : 1);
  }

  /** Our memory has a limit, beyond which ND4J is left to try as it would have. */
  private INDArray allocate(
      DataType type, long[] shape, char order, @Nullable MemoryWorkspace workspace) {
    try {
      return ActiveBackend.platform().allocate(type, shape, order);
    } catch (ND4JIllegalStateException refused) {
      return super.createUninitialized(type, shape, order, workspace);
    }
  }

  /** The first frame is this factory's. */
  private static Request request(Stream<StackWalker.StackFrame> stack) {
    List<StackWalker.StackFrame> callers = stack.skip(1).limit(3).toList();
    if (callers.size() < 3 || !is(callers.get(0), Nd4j.class, "createUninitialized")) {
      return Request.OTHER;
    }
    if (is(callers.get(1), BaseNDArray.class, "mmuli")) {
      return isAllocatingMmul(callers.get(2)) ? Request.MMUL_TEMPORARY : Request.MMULI_TEMPORARY;
    }
    if (isAllocatingMmul(callers.get(1))) {
      return Request.MMUL_RESULT;
    }
    if (isArithmetic(callers.get(1))) {
      return Request.ARITHMETIC_RESULT;
    }
    return is(callers.get(1), Nd4j.class, "gemm") ? Request.GEMM_RESULT : Request.OTHER;
  }

  /** The overload that takes the result's order makes the result; another takes the user's. */
  private static boolean isAllocatingMmul(StackWalker.StackFrame frame) {
    return is(frame, BaseNDArray.class, "mmul")
        && frame.getMethodType().lastParameterType() == char.class;
  }

  private static boolean isArithmetic(StackWalker.StackFrame frame) {
    return frame.getDeclaringClass() == BaseNDArray.class
        && ARITHMETIC.contains(frame.getMethodName())
        && frame.getMethodType().lastParameterType() == INDArray.class;
  }

  private static boolean is(StackWalker.StackFrame frame, Class<?> type, String method) {
    return frame.getDeclaringClass() == type && frame.getMethodName().equals(method);
  }
}
