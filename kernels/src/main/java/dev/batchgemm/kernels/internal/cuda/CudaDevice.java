package dev.batchgemm.kernels.internal.cuda;

import dev.batchgemm.kernels.internal.batch.Device;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * One GPU and a stream on it, for any family's kernels. Work is queued, and a method may return
 * before it is done. The devices that are derived from one share its kernels and scratch memory.
 */
public final class CudaDevice implements Device {
  /** The grid of a self-test: so small that a few matrices make a block loop. */
  public static final int SELF_TEST_BLOCKS = 2;

  /** By CUDA's number. */
  static final Map<Integer, CudaDevice> OPENED = new ConcurrentHashMap<>();

  /** A kernel is some tens of kilobytes, and a program rarely has more than a few dozen shapes. */
  private static final int CACHED_KERNELS = 512;

  /** So many that a block has few rounds, and the last blocks end close together. */
  private static final int BLOCKS_PER_MULTIPROCESSOR = 1024;

  private final Gpu gpu;
  private final ScratchPool scratch;
  private final KernelCache kernels;
  private final CudaSettings settings;
  private final long stream;
  private final boolean sizesVary;

  private CudaDevice(
      Gpu gpu,
      ScratchPool scratch,
      KernelCache kernels,
      CudaSettings settings,
      long stream,
      boolean sizesVary) {
    this.gpu = gpu;
    this.scratch = scratch;
    this.kernels = kernels;
    this.settings = settings;
    this.stream = stream;
    this.sizesVary = sizesVary;
  }

  /** Returns the GPU that CUDA knows by this number, on its default stream. */
  public static CudaDevice open(int ordinal) {
    return OPENED.computeIfAbsent(ordinal, CudaDevice::connect);
  }

  /** Returns a device with no kernels yet, on a GPU's default stream. */
  public static CudaDevice of(Gpu gpu, CudaSettings settings) {
    return of(gpu, settings, CACHED_KERNELS);
  }

  static CudaDevice of(Gpu gpu, CudaSettings settings, int cachedKernels) {
    return new CudaDevice(
        gpu, new ScratchPool(gpu), new KernelCache(gpu, cachedKernels), settings, 0, false);
  }

  /** Returns the same GPU, with its work queued on a {@code CUstream} of its primary context. */
  public CudaDevice onStream(long handle) {
    return new CudaDevice(gpu, scratch, kernels, settings, handle, sizesVary);
  }

  /** Returns the same GPU and stream under other settings. */
  public CudaDevice with(CudaSettings other) {
    return new CudaDevice(gpu, scratch, kernels, other, stream, sizesVary);
  }

  /** Returns the same device for work whose sizes change too often to compile for each. */
  public CudaDevice forVaryingSizes() {
    return new CudaDevice(gpu, scratch, kernels, settings, stream, true);
  }

  /** Returns whether a family should choose kernels that take their sizes at launch. */
  public boolean sizesVary() {
    return sizesVary;
  }

  /** Returns the GPU, for its traits and memory. */
  public Gpu gpu() {
    return gpu;
  }

  /** Returns the {@code CUstream}. */
  public long stream() {
    return stream;
  }

  /** Returns what the user has set. */
  public CudaSettings settings() {
    return settings;
  }

  /** Returns the grid for so many blocks' worth of work. Blocks loop over what is left. */
  public int blocks(long work) {
    int most = gpu.traits().multiprocessors() * BLOCKS_PER_MULTIPROCESSOR;
    return (int) Math.min(work, settings.blocks() > 0 ? settings.blocks() : most);
  }

  /**
   * Queues a kernel, which is compiled and tested on first use.
   *
   * @param work at least 1; the grid is {@link #blocks} of it
   * @param arguments the record that the kernel's {@link KernelSource} names
   * @throws CudaException also if the kernel is unusable
   */
  public void launch(KernelSpec spec, long work, Object arguments) {
    long[] words = ArgumentLayout.of(arguments.getClass()).pack(arguments);
    CudaException defect =
        kernels.use(spec, this, kernel -> kernel.launch(blocks(work), words, stream));
    if (defect != null) {
      throw new CudaException("BatchGemm's kernel is unusable: " + defect.getMessage(), defect);
    }
  }

  /**
   * Compiles and tests a kernel if that is still to do, and returns why it is unusable, if it is.
   */
  public @Nullable CudaException prepare(KernelSpec spec) {
    return kernels.use(spec, this, kernel -> {});
  }

  /** Returns why a kernel has been found unusable, if it has. Nothing is compiled. */
  public @Nullable CudaException knownDefect(KernelSpec spec) {
    return kernels.defect(spec);
  }

  /** Returns whether any kernel has failed to compile or failed its self-test on this GPU. */
  public boolean hasDefects() {
    return kernels.hasDefects();
  }

  /** Queues one call of cuBLAS. */
  public void cublas(CublasCall call) {
    gpu.cublas(call, stream);
  }

  /** Returns a holder of device memory for some work on this stream. */
  public Temporaries temporaries() {
    return new Temporaries(gpu, scratch, stream);
  }

  /** Opens a call on this thread and stream, which waits once, when it is closed. */
  public StreamCall openCall() {
    return StreamCall.open(gpu, scratch, stream);
  }

  /** Waits for the work on this stream, and reports its failure. */
  public void synchronize() {
    gpu.synchronize(stream);
  }

  CudaDevice forSelfTest() {
    return with(new CudaSettings(settings.maxSize(), settings.method(), SELF_TEST_BLOCKS));
  }

  private static CudaDevice connect(int ordinal) {
    CudaSettings settings = CudaSettings.fromProperties();
    try {
      return of(new JCudaGpu(ordinal), settings);
    } catch (LinkageError e) {
      throw new CudaException(
          "JCuda or the NVIDIA driver cannot be loaded. BatchGemm on a GPU needs the driver, and"
              + " dev.batchgemm:batchgemm-cuda, or else org.jcuda:jcuda:11.6.1 and"
              + " org.jcuda:jcublas:11.6.1, on the class path",
          e);
    }
  }
}
