package dev.batchgemm.kernels.internal.gemm.cuda;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.kernels.internal.batch.Axis;
import dev.batchgemm.kernels.internal.batch.Operand;
import dev.batchgemm.kernels.internal.batch.Parts;
import dev.batchgemm.kernels.internal.cpu.HostMemory;
import dev.batchgemm.kernels.internal.cuda.CudaDevice;
import dev.batchgemm.kernels.internal.cuda.Mirror;
import dev.batchgemm.kernels.internal.gemm.GemmProblem;
import dev.batchgemm.kernels.internal.gemm.cpu.JavaGemm;
import dev.batchgemm.kernels.internal.gemm.cuda.GemmSpec.Extent;
import dev.batchgemm.kernels.internal.gemm.cuda.GemmSpec.Update;
import dev.batchgemm.kernels.internal.gemm.cuda.StageLayout.Access;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.SplittableRandom;

/**
 * Runs a new kernel on a small batch of its own, and compares it with the Java reference.
 *
 * <p>The batch makes a block loop and ends in a part-filled group, the operands are as badly
 * aligned as the kernel allows (in a list, some are aligned and some not), and sub-blocks have
 * ragged edges. Entries are small whole numbers, so the two must agree in every bit, and in every
 * byte between and around the matrices.
 */
final class GemmSelfTest {

  private final GemmSpec spec;
  private final ElementType type;
  private final int parts;
  private final int batch;
  private final int terms;

  /** Its addresses count from the start of the test's memory, and no operand is listed. */
  private final GemmProblem relative;

  private final int lists;
  private final int factors;
  private int bytes;

  GemmSelfTest(GemmSpec spec) {
    this.spec = spec;
    type = spec.type();
    int group = spec.block().group();
    int edge = spec.extent() == Extent.WHOLE ? 0 : 1;
    boolean split = spec.extent() == Extent.SPLIT;
    parts = split ? group + 1 : 1;
    batch = split ? 2 : CudaDevice.SELF_TEST_BLOCKS * group + 1;
    terms = parts + edge;
    int m = spec.m() + edge;
    int n = spec.n() + edge;
    int k = spec.k() + edge;
    Operand a = place(spec.a(), m, k, terms);
    Operand b = place(spec.b(), k, n, terms);
    Operand c = place(spec.c(), m, n, 1);
    relative = new GemmProblem(type, m, n, k, batch, terms, alpha(), a, b, beta(), c);
    factors = reserve(2 * StageLayout.WIDEST);
    lists = reserve(3 * batch * Long.BYTES);
  }

  /** Throws if the kernel fails or is wrong. */
  void check(CudaDevice device) {
    try (Mirror memory = new Mirror(device, bytes)) {
      fill(memory.host());
      GemmLaunch launch = launch(memory.image(), memory.device());
      memory.upload();
      launch.run(device);
      JavaGemm.run(from(memory.host()));
      memory.expectSame(spec.name());
    }
  }

  private Operand place(StageLayout layout, int rows, int columns, int count) {
    int gap = layout.access() == Access.DENSE ? 0 : Math.max(1, layout.width() / type.bytes());
    boolean listed = layout.access() == Access.LISTED;
    int lineStride = (layout.byRows() ? columns : rows) + (layout.packed() ? 0 : gap);
    int termStride = lineStride * (layout.byRows() ? rows : columns) + (listed ? 1 : gap);
    int batchStride = layout.access() == Access.SHARED ? 0 : termStride * count;
    int entries = batchStride * (batch - 1) + termStride * count;
    int start =
        reserve(2 * StageLayout.WIDEST + entries * type.bytes()) + (listed ? 0 : layout.width());
    Operand x = Operand.strided(start, 1, lineStride, batchStride).withTermStride(termStride);
    return (layout.byRows() ? x.transposed() : x).withConjugate(layout.conjugate());
  }

  private int reserve(int size) {
    int start = bytes;
    bytes += (size + StageLayout.WIDEST - 1) / StageLayout.WIDEST * StageLayout.WIDEST;
    return start;
  }

  private Scalar alpha() {
    boolean plain = spec.update() == Update.ASSIGN || spec.update() == Update.ADD;
    return plain ? Scalar.ONE : new Scalar(2, type.isComplex() ? -1 : 0);
  }

  private Scalar beta() {
    return switch (spec.update()) {
      case ASSIGN, SCALE -> Scalar.ZERO;
      case ADD -> Scalar.ONE;
      case AXPBY, AXPBY_AT -> new Scalar(-3, type.isComplex() ? 2 : 0);
    };
  }

  private void fill(long host) {
    SplittableRandom random = new SplittableRandom(1);
    for (int at = 0; at < factors; at += Parts.bytes(type)) {
      HostMemory.write(type, host + at, random.nextInt(-4, 5));
    }
    write(host + factors, alpha());
    write(host + factors + StageLayout.WIDEST, beta());
  }

  private void write(long address, Scalar value) {
    ElementType part = DeviceFactors.partType(type);
    HostMemory.write(part, address, value.real());
    HostMemory.write(part, address + part.bytes(), value.imaginary());
  }

  private GemmProblem from(long start) {
    Operand a = relative.a();
    Operand b = relative.b();
    Operand c = relative.c();
    return relative.withOperands(
        a.at(start + a.address()), b.at(start + b.address()), c.at(start + c.address()));
  }

  /** Returns the launch for a copy of the image at a device address, and writes its lists. */
  private GemmLaunch launch(ByteBuffer image, long device) {
    GemmProblem direct = from(device);
    image.position(lists);
    GemmProblem problem =
        direct.withOperands(
            found(spec.a(), direct.a(), image, device),
            found(spec.b(), direct.b(), image, device),
            found(spec.c(), direct.c(), image, device));
    DeviceFactors at = new DeviceFactors(device + factors, device + factors + StageLayout.WIDEST);
    BatchAxes plain = BatchAxes.of(direct, false);
    BatchAxes axes =
        new BatchAxes(inPairs(plain.kept().get(0)), inPairs(plain.summed().get(0)), false);
    return new GemmLaunch(spec, problem, axes, at, parts);
  }

  /** Returns two axes that do the work of one, so that a kernel has something to map. */
  private static List<Axis> inPairs(Axis axis) {
    return List.of(
        axis.withSize(2),
        new Axis(axis.size(), 2 * axis.stride(0), 2 * axis.stride(1), 2 * axis.stride(2)));
  }

  private Operand found(StageLayout layout, Operand x, ByteBuffer image, long device) {
    return switch (layout.access()) {
      case LISTED -> Batches.list(type, x, batch, image, device);
      case MAPPED -> Operand.strided(x.address(), x.rowStride(), x.columnStride(), 0);
      default -> x;
    };
  }
}
