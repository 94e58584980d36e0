package dev.batchgemm.benchmarks.cuda;

import dev.batchgemm.benchmarks.gemm.MemoryLimit;
import dev.batchgemm.benchmarks.gemm.Operands;
import dev.batchgemm.benchmarks.gemm.Product;
import dev.batchgemm.benchmarks.harness.Contender;
import dev.batchgemm.benchmarks.harness.Pool;
import dev.batchgemm.benchmarks.paper.Testbed;
import dev.batchgemm.benchmarks.report.Column;
import dev.batchgemm.kernels.internal.batch.Operand;
import dev.batchgemm.kernels.internal.cuda.CudaDevice;
import dev.batchgemm.kernels.internal.cuda.CudaException;
import dev.batchgemm.kernels.internal.cuda.CudaSettings;
import dev.batchgemm.kernels.internal.cuda.Temporaries;
import dev.batchgemm.kernels.internal.gemm.GemmPlanner;
import dev.batchgemm.kernels.internal.gemm.GemmProblem;
import dev.batchgemm.ops.GemmOptions;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.commons.lang3.Validate;
import org.nd4j.linalg.api.ndarray.INDArray;

/** A GPU. It holds copies of the host's operands, on which its results are then checked. */
public final class CudaTestbed implements Testbed {
  static final String CUBLAS = "cuBLAS";

  private static final CudaSettings CUBLAS_ONLY = new CudaSettings(0, 0, 0);

  /** The first GPU, if there is one. It is opened when this class is first used. */
  static final Optional<CudaTestbed> FIRST = open();

  private final CudaDevice device;
  private final Temporaries lists;

  /** The device memory of A, B and C, which all contenders of a point share. */
  private final long[] memory = new long[3];

  private List<Object> held = List.of();

  private CudaTestbed(CudaDevice device) {
    this.device = device;
    lists = device.temporaries();
  }

  /** Returns the first GPU, if there is one. */
  public static Optional<Testbed> first() {
    return FIRST.map(gpu -> gpu);
  }

  private static Optional<CudaTestbed> open() {
    try {
      return Optional.of(new CudaTestbed(CudaDevice.open(0)));
    } catch (CudaException absent) {
      return Optional.empty();
    }
  }

  @Override
  public Contender uniform(Product product) {
    return contender(Column.OURS, hold(product), false, ours(0, 0));
  }

  @Override
  public List<Contender> byWorkers(Product product) {
    return IntStream.of(125, 250, 500, 1000, 2000, 4000, 8000, 16_000)
        .mapToObj(n -> contender("blocks: " + n, hold(product), false, ours(0, n)))
        .toList();
  }

  @Override
  public Contender pointerArray(Product product) {
    return contender(Column.OURS, hold(product), true, ours(0, 0));
  }

  @Override
  public List<Contender> vendor(Product product) {
    return List.of(
        contender(CUBLAS + "/strided", hold(product), false, CUBLAS_ONLY),
        contender(CUBLAS + "/pointer array", product, true, CUBLAS_ONLY));
  }

  Contender method(Product product, int method) {
    return contender("method " + method, hold(product), false, ours(method, 0));
  }

  /**
   * Returns two ways to move as many bytes as a square product does, of which the faster is the
   * limit: the driver's own copies, and the product entry by entry.
   */
  List<Contender> limit(Product p) {
    int entries = hold(p).batch() * p.m() * p.n();
    long width = p.type().bytes();
    Runnable copies =
        () -> {
          device.gpu().copy(memory[0], memory[2], entries * width, 0);
          device.gpu().copy(memory[1], memory[2], entries / 2 * width, 0);
          device.synchronize();
        };
    Product entrywise = Product.of(p.type(), 1, 1, 1).withBatch(entries);
    return List.of(
        Contender.of(MemoryLimit.NAME + "/copy", copies),
        contender(MemoryLimit.NAME + "/entrywise", entrywise, false, CudaSettings.DEFAULT));
  }

  /** Returns the settings that keep every size from cuBLAS. */
  private static CudaSettings ours(int method, int blocks) {
    return new CudaSettings(Integer.MAX_VALUE, method, blocks);
  }

  /** Makes room for a product. Contenders of another type or size are void from now. */
  private Product hold(Product p) {
    List<Object> sizes = List.of(p.type(), p.m(), p.n(), p.k(), p.batch());
    if (!sizes.equals(held)) {
      device.synchronize();
      lists.close();
      Operands x = Operands.of(p);
      List<INDArray> arrays = List.of(x.a(), x.b(), x.c());
      for (int i = 0; i < memory.length; i++) {
        if (!held.isEmpty()) {
          device.gpu().free(memory[i]);
        }
        memory[i] = device.gpu().allocate(Pool.bytes(arrays.get(i)).capacity());
        device.gpu().upload(Pool.bytes(arrays.get(i)), memory[i], 0);
      }
      held = sizes;
    }
    return p;
  }

  private Contender contender(String name, Product p, boolean listed, CudaSettings settings) {
    // The host's arrays are row-major, so this is the transposed product with the operands swapped.
    Operands x = Operands.of(p);
    GemmOptions o = p.options();
    Operand a = operand(p, memory[1], x.b(), listed).apply(o.opB());
    Operand b = operand(p, memory[0], x.a(), listed).apply(o.opA());
    Operand c = operand(p, memory[2], x.c(), listed);
    GemmProblem problem =
        new GemmProblem(p.type(), p.n(), p.m(), p.k(), p.batch(), 1, o.alpha(), a, b, o.beta(), c);
    CudaDevice chosen = device.with(settings);
    Runnable call =
        () -> {
          GemmPlanner.plan(chosen, problem).run();
          chosen.synchronize();
        };
    return Contender.of(name, call)
        .checkedBy(once -> check(x, call, once))
        .describedAs("GPU: " + device.gpu().traits().name());
  }

  private void check(Operands x, Runnable untimed, Runnable timed) {
    untimed.run(); // Compiles the kernel.
    Runnable throughDevice =
        () -> {
          device.gpu().upload(Pool.bytes(x.c()), memory[2], 0);
          timed.run();
          device.gpu().download(memory[2], Pool.bytes(x.c()), 0);
        };
    x.check().accept(throughDevice);
    Validate.validState(!device.hasDefects(), "cuBLAS stands in for one of our kernels");
  }

  private Operand operand(Product p, long address, INDArray host, boolean listed) {
    long ld = host.size(2);
    long ld2 = ld * host.size(1);
    LongStream matrices =
        LongStream.range(0, p.batch()).map(i -> address + i * ld2 * p.type().bytes());
    return listed
        ? Operand.listed(lists.upload(matrices.toArray()), ld)
        : Operand.strided(address, 1, ld, ld2);
  }
}
