package dev.batchgemm.kernels.internal.gemm.cuda;

import static dev.batchgemm.kernels.internal.gemm.GemmProblem.A;
import static dev.batchgemm.kernels.internal.gemm.GemmProblem.B;
import static dev.batchgemm.kernels.internal.gemm.GemmProblem.C;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.internal.batch.MatrixBatch;
import dev.batchgemm.kernels.internal.gemm.cuda.GemmSpec.Block;
import dev.batchgemm.kernels.internal.gemm.cuda.GemmSpec.Extent;
import dev.batchgemm.kernels.internal.gemm.cuda.GemmSpec.Update;
import dev.batchgemm.kernels.internal.gemm.cuda.StageLayout.Access;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/**
 * Chooses a kernel's method, block and grid. The numbers were set in the simulation that {@code
 * docs/cuda.md} describes; the GPU benchmark's method and block-count experiments check them.
 */
final class LaunchTable {
  /** The largest m, n and k of which a block holds whole matrices. */
  static final int WHOLE_SIZE = 32;

  /** The most bytes of a group's operand: it trades loads in flight for blocks that overlap. */
  private static final int GROUP_BYTES = 4096;

  /**
   * For one method, some types and matrices up to a size: the largest tile, which trades threads
   * for fewer reads of shared memory, the most threads in a block, and the most bytes of a group.
   */
  private record Row(
      int method,
      Set<ElementType> types,
      int size,
      int tileRows,
      int tileColumns,
      int threads,
      int bytes) {
    Row(int method, Set<ElementType> types, int size, int tileRows, int tileColumns, int threads) {
      this(method, types, size, tileRows, tileColumns, threads, GROUP_BYTES);
    }
  }

  private static final Set<ElementType> ALL = EnumSet.allOf(ElementType.class);

  /** Their tile of 2 x 2 has as many multiplications for each byte as a real one of 4 x 4. */
  private static final Set<ElementType> COMPLEX =
      EnumSet.of(ElementType.COMPLEX_FLOAT, ElementType.COMPLEX_DOUBLE);

  /** A thread converts each entry that it reads, so a larger tile saves them the most. */
  private static final Set<ElementType> SIXTEEN_BITS =
      EnumSet.of(ElementType.HALF, ElementType.BFLOAT16);

  /** The first row that fits is taken. */
  private static final List<Row> ROWS =
      List.of(
          new Row(1, ALL, WHOLE_SIZE, 1, 1, 256),
          new Row(2, ALL, 16, 1, 4, 256),
          new Row(2, COMPLEX, WHOLE_SIZE, 2, 2, 256),
          new Row(2, ALL, WHOLE_SIZE, 4, 4, 128),
          new Row(3, ALL, 3, 3, 3, 128),
          new Row(3, ALL, 4, 2, 2, 128),
          new Row(3, COMPLEX, WHOLE_SIZE, 2, 2, 256),
          new Row(3, ALL, 8, 2, 4, 128),
          new Row(3, ALL, 16, 4, 4, 128),
          new Row(3, ALL, 18, 3, 3, 128),
          new Row(3, EnumSet.of(ElementType.DOUBLE), WHOLE_SIZE, 4, 2, 128),
          new Row(3, ALL, 20, 4, 4, 128),
          new Row(3, SIXTEEN_BITS, 24, 6, 6, 64, 4608), // Four matrices fill two warps.
          new Row(3, ALL, WHOLE_SIZE, 4, 4, 128));

  /** With more shared memory, a V100's multiprocessor holds only two blocks, so C stays out. */
  private static final int METHOD_3_BYTES = 32 << 10;

  /** Up to this size, sub-blocks take method 1, and beyond it method 2. */
  private static final int METHOD_1_SIZE = 8;

  /** The k of a sub-block: half of the largest, to leave shared memory for more blocks. */
  private static final int BLOCKED_DEPTH = 16;

  /** Beyond this k, lines along it are read often enough to repay the cost of aligning them. */
  private static final int JOINED_DEPTH = 16;

  /**
   * Beyond this m and n, so many threads read a 16-bit entry that it is converted once, on its way
   * to shared memory. That takes twice the room.
   */
  private static final int WIDENED_SIZE = 24;

  /** {@code kMostLoads} in {@code spec.cuh}. */
  static final int MOST_LOADS = 16;

  /** A block gets more threads than it has tiles, so that their registers hold few bytes each. */
  private static final int BYTES_PER_THREAD = 64;

  /** With so many, no thread has more than {@link #MOST_LOADS}. */
  private static final int MOST_LOADING_THREADS = 256;

  private static final int WARP = 32;

  private LaunchTable() {}

  /** Returns the kernel for A, B and C, by the method asked for if that is not 0 and can do it. */
  static GemmSpec spec(List<Staging> operands, Extent extent, Update update, int askedMethod) {
    int m = (int) Math.min(operands.get(C).x().rows(), WHOLE_SIZE);
    int n = (int) Math.min(operands.get(C).x().columns(), WHOLE_SIZE);
    int k =
        (int)
            Math.min(
                operands.get(A).x().columns(), extent == Extent.WHOLE ? WHOLE_SIZE : BLOCKED_DEPTH);
    int method = askedMethod > 0 ? askedMethod : bestMethod(extent, Math.max(m, n));
    if (method == 3 && extent == Extent.WHOLE) {
      GemmSpec spec = specOf(operands, extent, update, method, m, n, k);
      if (spec.sharedBytes() <= METHOD_3_BYTES) {
        return spec;
      }
    }
    return specOf(operands, extent, update, Math.min(method, 2), m, n, k);
  }

  /** Returns a kernel whose sub-blocks have one of two sizes, whatever those of A, B and C are. */
  static GemmSpec forAnySize(List<Staging> operands, Extent extent) {
    MatrixBatch c = operands.get(C).x();
    int size = Math.max(c.rows(), c.columns()) <= WHOLE_SIZE / 2 ? WHOLE_SIZE / 2 : WHOLE_SIZE;
    // C leaves from registers, so whether it is a row or a column should not cost a kernel.
    Staging column =
        new Staging(new MatrixBatch(c.type(), c.operand(), c.rows(), 1, c.count()), true, 0);
    return specOf(
        List.of(operands.get(A), operands.get(B), column),
        extent,
        Update.AXPBY_AT,
        2,
        size,
        size,
        BLOCKED_DEPTH);
  }

  private static int bestMethod(Extent extent, int size) {
    if (extent == Extent.WHOLE) {
      return 3;
    }
    return size <= METHOD_1_SIZE ? 1 : 2;
  }

  private static boolean isCompact(Staging x) {
    return x.access() == Access.DENSE || x.access() == Access.SHARED;
  }

  private static GemmSpec specOf(
      List<Staging> operands, Extent extent, Update update, int method, int m, int n, int k) {
    ElementType type = operands.get(C).x().type();
    boolean whole = extent == Extent.WHOLE;
    Row row = row(method, type, Math.max(m, n));
    int tileRows = tile(m, row.tileRows());
    int tileColumns = tile(n, row.tileColumns());
    if (method == 2 && tileColumns == 4 && n % 4 != 0 && n % 3 == 0) {
      tileColumns = 3; // A factor of n leaves no thread idle: 15 is 3 x 5.
    }
    int lanesDown = ceilDiv(m, tileRows);
    int lanes = lanesDown * ceilDiv(n, tileColumns);
    int largest = Math.max(m * n, Math.max(m, n) * k);
    boolean widened = whole && isWidened(type, m, n, k);
    int held = largest * StageLayout.heldBytes(type, widened);
    int group = Math.max(1, Math.min(row.threads() / lanes, row.bytes() / held));
    if (method == 3 && operands.stream().allMatch(LaunchTable::isCompact)) {
      group = alignedGroup(type, group, largest, (m * k) | (k * n) | (m * n));
    }

    Staging left = operands.get(A);
    Staging right = operands.get(B);
    Staging result = operands.get(C);
    // Padding costs a multiprocessor blocks, so only lines along k get it, and not B's where a warp
    // reads just two of them.
    boolean crossesA = Staging.byRows(left.x());
    boolean crossesB = !Staging.byRows(right.x()) && lanesDown < WARP / 2;
    StageLayout a = whole ? left.whole(crossesA, widened, group, 0) : left.blocked(m, k, group, 0);
    if (whole && k > JOINED_DEPTH && a.byRows()) {
      a = a.withAlignedLines(type, m);
    }
    int afterA = a.offset() + a.sharedBytes(type, group);
    StageLayout b =
        whole ? right.whole(crossesB, widened, group, afterA) : right.blocked(k, n, group, afterA);
    if (whole && k > JOINED_DEPTH && !b.byRows()) {
      b = b.withAlignedLines(type, n);
    }
    int afterB = b.offset() + b.sharedBytes(type, group);
    StageLayout c =
        whole ? result.whole(false, false, group, afterB) : result.blocked(m, n, group, afterB);

    int threads = ceilDiv(group * lanes, WARP) * WARP;
    while (threads < MOST_LOADING_THREADS
        && (isTooMuch(a, m * k * type.bytes(), group, threads)
            || isTooMuch(b, k * n * type.bytes(), group, threads)
            || (method == 3 && isTooMuch(c, m * n * type.bytes(), group, threads)))) {
      threads += WARP;
    }
    Block block = new Block(tileRows, tileColumns, group, threads);
    return new GemmSpec(type, method, extent, update, m, n, k, block, a, b, c);
  }

  /** At other sizes than multiples of 4, shared memory is the bottleneck, and floats add to it. */
  private static boolean isWidened(ElementType type, int m, int n, int k) {
    return SIXTEEN_BITS.contains(type) && Math.min(m, n) > WIDENED_SIZE && (m | n | k) % 4 == 0;
  }

  private static Row row(int method, ElementType type, int size) {
    for (Row row : ROWS) {
      if (row.method() == method && row.types().contains(type) && size <= row.size()) {
        return row;
      }
    }
    throw new AssertionError("no row for method " + method + " and size " + size);
  }

  /** Returns the smallest tile that needs no more threads than the largest would. */
  private static int tile(int size, int most) {
    return ceilDiv(size, ceilDiv(size, most));
  }

  /** Returns a group near this one that is a whole number of the widest loads, if one is near. */
  private static int alignedGroup(ElementType type, int group, int largest, int entryCounts) {
    int multiple =
        StageLayout.WIDEST
            / Integer.lowestOneBit((entryCounts * type.bytes()) | StageLayout.WIDEST);
    if (group >= multiple) {
      return group / multiple * multiple;
    }
    return multiple * largest * type.bytes() <= 2 * GROUP_BYTES
        ? multiple
        : Integer.highestOneBit(group);
  }

  private static boolean isTooMuch(StageLayout x, int matrixBytes, int group, int threads) {
    int loads = x.loads(matrixBytes, group, threads);
    return loads > MOST_LOADS || loads * x.width() > BYTES_PER_THREAD;
  }

  private static int ceilDiv(int x, int y) {
    return (x + y - 1) / y;
  }
}
