package dev.batchgemm.kernels.internal.cuda;

import static org.assertj.core.api.Assertions.assertThat;

import dev.batchgemm.kernels.Op;
import dev.batchgemm.kernels.internal.batch.Operand;
import dev.batchgemm.kernels.internal.cpu.HostMemory;
import dev.batchgemm.kernels.internal.factor.cuda.CublasSolver;
import dev.batchgemm.kernels.internal.gemm.GemmProblem;
import dev.batchgemm.kernels.internal.gemm.cpu.JavaGemm;
import dev.batchgemm.kernels.internal.gemm.cuda.CublasGemm;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.Pointer;

/**
 * A test double of a GPU, whose memory is the host's. Kernels run in the emulator and cuBLAS calls
 * in Java, and neither before its stream is waited for.
 */
public class EmulatedGpu implements Gpu {
  /** So few multiprocessors that the blocks of a modest batch loop. */
  public static final Traits TRAITS = new Traits("an emulated GPU", 1, 80);

  public final List<KernelSource> compiled = new CopyOnWriteArrayList<>();
  public final List<KernelSource> unloaded = new CopyOnWriteArrayList<>();
  public final Map<Long, Pointer> allocations = new ConcurrentHashMap<>();
  public final AtomicInteger launches = new AtomicInteger();
  public final AtomicInteger waits = new AtomicInteger();
  private final Map<Long, List<Runnable>> queues = new HashMap<>();

  public CudaDevice device() {
    return CudaDevice.of(this, CudaSettings.DEFAULT);
  }

  protected Path library(KernelSource source) {
    return Emulator.library(source);
  }

  /** Returns the line of a {@code __syncthreads()} to leave out, or 0. */
  protected int skippedBarrier() {
    return 0;
  }

  @Override
  public Traits traits() {
    return TRAITS;
  }

  @Override
  public Kernel compile(KernelSource source) {
    compiled.add(source);
    String library = library(source).toString();
    return new Kernel() {
      private boolean loaded = true;

      @Override
      public void launch(int blocks, long[] arguments, long stream) {
        launches.incrementAndGet();
        enqueue(stream, () -> run(blocks, arguments));
      }

      private void run(int blocks, long[] arguments) {
        assertThat(loaded).as("the kernel is loaded").isTrue();
        int threads = source.threads();
        String fault =
            Emulator.launch(
                library,
                source.name(),
                blocks,
                threads,
                source.sharedBytes(),
                arguments,
                skippedBarrier());
        if (!fault.isEmpty()) {
          throw new CudaException(source.name() + ": " + fault, false);
        }
      }

      @Override
      public void unload() {
        synchronized (EmulatedGpu.this) {
          List.copyOf(queues.keySet()).forEach(EmulatedGpu.this::synchronize);
          loaded = false;
          unloaded.add(source);
        }
      }
    };
  }

  @Override
  public void cublas(CublasCall any, long stream) {
    if (any instanceof CublasSolver solver) {
      enqueue(stream, () -> SolverDouble.run(solver));
      return;
    }
    CublasGemm call = (CublasGemm) any;
    Operand a = operand(call, call.a(), call.m(), call.k());
    Operand b = operand(call, call.b(), call.k(), call.n());
    Operand c = operand(call, call.c(), call.m(), call.n());
    assertThat(call.c().op()).isEqualTo(Op.N);
    GemmProblem problem =
        new GemmProblem(
            call.type(),
            call.m(),
            call.n(),
            call.k(),
            call.batch(),
            1,
            call.alpha(),
            a,
            b,
            call.beta(),
            c);
    assertThat(problem.onlyScales()).isFalse();
    enqueue(stream, () -> JavaGemm.run(problem));
  }

  @Override
  public long allocate(long bytes) {
    Pointer memory = new BytePointer(bytes + 256).fill(-1);
    long address = (memory.address() + 255) & -256;
    allocations.put(address, memory);
    return address;
  }

  @Override
  public void free(long address) {
    allocations.remove(address).fill(-1).close();
  }

  @Override
  public void send(ByteBuffer from, long to, long stream) {
    copy(start(from), to, from.capacity(), stream);
  }

  @Override
  public void download(long from, ByteBuffer to, long stream) {
    copy(from, start(to), to.capacity(), stream);
    synchronize(stream);
  }

  @Override
  public void copy(long from, long to, long bytes, long stream) {
    enqueue(stream, () -> Pointer.memcpy(HostMemory.pointer(to), HostMemory.pointer(from), bytes));
  }

  @Override
  public synchronized void synchronize(long stream) {
    waits.incrementAndGet();
    List<Runnable> queue = queues.remove(stream);
    if (queue != null) {
      queue.forEach(Runnable::run);
    }
  }

  private synchronized void enqueue(long stream, Runnable work) {
    queues.computeIfAbsent(stream, key -> new ArrayList<>()).add(work);
  }

  private static long start(ByteBuffer buffer) {
    return new Pointer(buffer.duplicate().clear()).address();
  }

  private static Operand operand(CublasGemm call, CublasGemm.Matrix x, int rows, int columns) {
    assertThat(x.ld()).isGreaterThanOrEqualTo(x.op() == Op.N ? rows : columns);
    if (call.listed()) {
      return Operand.listed(x.address(), x.ld()).apply(x.op());
    }
    assertThat(x.stride()).isPositive();
    assertThat(x.address() % call.type().bytes()).isZero();
    return Operand.strided(x.address(), 1, x.ld(), x.stride()).apply(x.op());
  }
}
