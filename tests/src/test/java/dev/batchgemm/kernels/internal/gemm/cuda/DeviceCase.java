package dev.batchgemm.kernels.internal.gemm.cuda;

import static org.assertj.core.api.Assertions.assertThat;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.kernels.internal.batch.Operand;
import dev.batchgemm.kernels.internal.batch.Parts;
import dev.batchgemm.kernels.internal.batch.Route;
import dev.batchgemm.kernels.internal.cpu.HostMemory;
import dev.batchgemm.kernels.internal.cuda.CudaDevice;
import dev.batchgemm.kernels.internal.gemm.GemmPlanner;
import dev.batchgemm.kernels.internal.gemm.GemmProblem;
import dev.batchgemm.kernels.internal.gemm.cpu.JavaGemm;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Random;
import java.util.function.BiConsumer;
import org.bytedeco.javacpp.Pointer;

/**
 * A problem on raw device memory, and its check against the reference. Entries are small whole
 * numbers, so every byte must agree, those around the matrices too.
 */
public final class DeviceCase {
  /** How an operand lies in memory. */
  public enum Form {
    DENSE,
    DENSE_ROWS,
    SHIFTED,
    PADDED,
    PADDED_TO_VECTORS,
    SPREAD,
    LISTED,
    LISTED_DENSE,
    SHARED
  }

  private static final int FACTORS_BYTES = 32;

  final ElementType type;
  final int m;
  final int n;
  final int k;
  int batch = 5;
  int terms = 1;
  Scalar alpha = Scalar.ONE;
  Scalar beta = Scalar.ZERO;
  Form[] forms = {Form.DENSE, Form.DENSE, Form.DENSE};
  boolean conjugateA;
  boolean conjugateB;
  boolean factorsOnDevice;
  private int bytes;

  DeviceCase(ElementType type, int m, int n, int k) {
    this.type = type;
    this.m = m;
    this.n = n;
    this.k = k;
  }

  public static DeviceCase square(ElementType type, int size) {
    return new DeviceCase(type, size, size, size);
  }

  /** Returns any case with sizes up to this. */
  public static DeviceCase random(Random random, int most) {
    int[] size = random.ints(3, 1, most + 1).toArray();
    DeviceCase x =
        new DeviceCase(ElementType.values()[random.nextInt(6)], size[0], size[1], size[2]);
    x.batch = 1 + random.nextInt(2 + 1500 / (most * most));
    x.terms = random.nextInt(5) == 0 ? 1 + random.nextInt(most > 12 ? 3 : 70) : 1;
    double imaginary = x.type.isComplex() ? 1 : 0;
    Scalar[] factors = {
      Scalar.ZERO, Scalar.ONE, Scalar.ONE, new Scalar(-2, imaginary), Scalar.of(3)
    };
    x.alpha = factors[random.nextInt(12) == 0 ? 0 : 1 + random.nextInt(4)];
    x.beta = factors[random.nextBoolean() ? 0 : random.nextInt(5)];
    x.factorsOnDevice = random.nextInt(5) == 0;
    x.conjugateA = random.nextInt(3) == 0;
    x.conjugateB = random.nextInt(3) == 0;
    int kinds = random.nextBoolean() ? 3 : Form.values().length;
    for (int i = 0; i < 3; i++) {
      x.forms[i] = Form.values()[random.nextInt(i == 2 ? Math.min(kinds, 8) : kinds)];
    }
    return x;
  }

  public DeviceCase batch(int matrices) {
    batch = matrices;
    return this;
  }

  public DeviceCase terms(int products) {
    terms = products;
    return this;
  }

  public DeviceCase factors(double newAlpha, double newBeta) {
    alpha = Scalar.of(newAlpha);
    beta = Scalar.of(newBeta);
    return this;
  }

  public DeviceCase forms(Form a, Form b, Form c) {
    forms = new Form[] {a, b, c};
    return this;
  }

  /** Returns the problem as a router sees it, with no memory behind it. */
  public GemmProblem problem() {
    GemmProblem direct = at(256);
    return listed(direct, ByteBuffer.allocate(3 * batch * Long.BYTES), 256);
  }

  /** Checks the case on a device, and returns the engine that it ran on. */
  public String check(CudaDevice device) {
    check(
        device,
        (problem, at) -> {
          if (factorsOnDevice) {
            CudaGemmPlan.of(device, Batches.withFactors(problem, Scalar.ONE, Scalar.ONE), at).run();
          } else {
            GemmPlanner.plan(device, problem).run();
          }
        });
    return route(device).engine();
  }

  public Route route(CudaDevice device) {
    return GemmPlanner.plan(device, problem()).route();
  }

  /** Returns the kernel that the case gets by default. */
  public GemmSpec spec() {
    return GemmLaunch.of(problem(), null, 0, false).spec();
  }

  /** Checks that an action, given the problem and its factors on the device, computes it. */
  public void check(CudaDevice device, BiConsumer<GemmProblem, DeviceFactors> action) {
    at(0);
    int lists = bytes;
    ByteBuffer expected =
        ByteBuffer.allocateDirect(lists + 3 * batch * Long.BYTES).order(ByteOrder.nativeOrder());
    ByteBuffer actual = ByteBuffer.allocateDirect(expected.capacity());
    long host = new Pointer(expected).address();
    fill(host, lists);
    long memory = device.gpu().allocate(expected.capacity());
    try {
      GemmProblem problem = listed(at(memory), expected.position(lists), memory);
      device.gpu().upload(expected.rewind(), memory, 0);
      action.accept(problem, new DeviceFactors(memory, memory + FACTORS_BYTES / 2));
      device.synchronize();
      device.gpu().download(memory, actual, 0);
    } finally {
      device.gpu().free(memory);
    }
    JavaGemm.run(at(host));
    long result = new Pointer(actual).address();
    for (int at = FACTORS_BYTES; at < lists; at += Parts.bytes(type)) {
      double value = HostMemory.read(type, result + at);
      if (value != HostMemory.read(type, host + at)) {
        assertThat(value)
            .as("byte %d of %s", at, at(0))
            .isEqualTo(HostMemory.read(type, host + at));
      }
    }
    Reference.reachabilityFence(expected);
    Reference.reachabilityFence(actual);
  }

  private void fill(long host, int end) {
    Random random = new Random(end);
    for (int at = FACTORS_BYTES; at < end; at += Parts.bytes(type)) {
      HostMemory.write(type, host + at, random.nextInt(-3, 4));
    }
    ElementType part = DeviceFactors.partType(type);
    Scalar[] factors = {alpha, beta};
    for (int i = 0; i < 2; i++) {
      long at = host + i * FACTORS_BYTES / 2;
      HostMemory.write(part, at, factors[i].real());
      HostMemory.write(part, at + part.bytes(), factors[i].imaginary());
    }
  }

  private GemmProblem at(long start) {
    bytes = FACTORS_BYTES;
    Operand a = place(forms[0], start, m, k, terms).withConjugate(conjugateA);
    Operand b = place(forms[1], start, k, n, terms).withConjugate(conjugateB);
    Operand c = place(forms[2], start, m, n, 1);
    return new GemmProblem(type, m, n, k, batch, terms, alpha, a, b, beta, c);
  }

  private GemmProblem listed(GemmProblem p, ByteBuffer image, long memory) {
    Operand[] x = {p.a(), p.b(), p.c()};
    for (int i = 0; i < 3; i++) {
      x[i] =
          forms[i] == Form.LISTED || forms[i] == Form.LISTED_DENSE
              ? Batches.list(type, x[i], batch, image, memory)
              : x[i];
    }
    return p.withOperands(x[0], x[1], x[2]);
  }

  private Operand place(Form form, long start, int rows, int columns, int count) {
    int rowStride = form == Form.SPREAD ? 2 : form == Form.DENSE_ROWS ? columns : 1;
    int columnStride =
        switch (form) {
          case DENSE_ROWS -> 1;
          case PADDED, LISTED -> rows + 1;
          case PADDED_TO_VECTORS -> rows + 8;
          case SPREAD -> 2 * rows + 1;
          default -> Math.max(rows, 1);
        };
    int termStride = form == Form.DENSE_ROWS ? rows * columns : columnStride * columns;
    int batchStride =
        form == Form.SHARED ? 0 : termStride * count + (form == Form.LISTED_DENSE ? 1 : 0);
    long address = start + bytes + (form == Form.SHIFTED ? Parts.bytes(type) : 0);
    bytes += (batchStride * (batch - 1) + termStride * count) * type.bytes() / 16 * 16 + 48;
    return Operand.strided(address, rowStride, columnStride, batchStride)
        .withTermStride(termStride);
  }
}
