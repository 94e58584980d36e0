package dev.batchgemm.kernels.internal.cuda;

import dev.batchgemm.kernels.internal.batch.Device;
import dev.batchgemm.kernels.internal.batch.Plan;
import dev.batchgemm.kernels.internal.batch.Route;
import dev.batchgemm.kernels.internal.cuda.Router.Choice;
import dev.batchgemm.kernels.internal.gemm.GemmProblem;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * One GPU and a stream on it. {@link #run} queues its work, and may return before that is done. The
 * devices that are derived from one share its kernels.
 */
public final class CudaDevice implements Device {
  /** A kernel is some tens of kilobytes, and a program rarely has more than a few dozen shapes. */
  private static final int CACHED_KERNELS = 512;

  private static final Map<Integer, CudaDevice> OPENED = new ConcurrentHashMap<>();

  private final Gpu gpu;
  private final Scratch scratch;
  private final KernelCache kernels;
  private final Router router;
  private final long stream;

  private CudaDevice(Gpu gpu, Scratch scratch, KernelCache kernels, Router router, long stream) {
    this.gpu = gpu;
    this.scratch = scratch;
    this.kernels = kernels;
    this.router = router;
    this.stream = stream;
  }

  /** Returns the GPU that CUDA knows by this number, on its default stream. */
  public static CudaDevice open(int ordinal) {
    return OPENED.computeIfAbsent(ordinal, CudaDevice::connect);
  }

  /** Returns a device with no kernels yet, on a GPU's default stream. */
  public static CudaDevice of(Gpu gpu, CudaSettings settings) {
    Scratch scratch = new Scratch(gpu);
    KernelCache kernels = new KernelCache(gpu, scratch, CACHED_KERNELS);
    return new CudaDevice(gpu, scratch, kernels, new Router(gpu.traits(), settings), 0);
  }

  /** Returns the same GPU, with its work queued on a {@code CUstream} of its primary context. */
  public CudaDevice onStream(long handle) {
    return new CudaDevice(gpu, scratch, kernels, router, handle);
  }

  /** Returns the same GPU and stream under other settings. */
  public CudaDevice with(CudaSettings settings) {
    return new CudaDevice(gpu, scratch, kernels, new Router(gpu.traits(), settings), stream);
  }

  /** Returns the GPU, for its memory. */
  public Gpu gpu() {
    return gpu;
  }

  /** Returns whether any kernel has failed to compile or failed its self-test on this GPU. */
  public boolean hasDefects() {
    return kernels.hasDefects();
  }

  /** Returns a holder of device memory for some work on this stream. */
  public Temporaries temporaries() {
    return new Temporaries(gpu, stream);
  }

  /** Waits for the work on this stream, and reports its failure. */
  public void synchronize() {
    gpu.synchronize(stream);
  }

  /** Returns what will run for a product. */
  public Plan plan(GemmProblem problem) {
    return new Plan() {
      @Override
      public Route route() {
        return CudaDevice.this.route(problem);
      }

      @Override
      public void run() {
        CudaDevice.this.run(problem);
      }
    };
  }

  Route route(GemmProblem problem) {
    if (changesNothing(problem)) {
      return new Route("cuda", "C does not change, so nothing is launched");
    }
    Choice choice = router.choose(problem, null);
    CudaException defect =
        choice.plan() instanceof Launch ours ? kernels.defect(ours.spec()) : null;
    if (defect == null) {
      return choice.route();
    }
    return new Choice(fallback(problem, defect), "our kernel is unusable: " + defect.getMessage())
        .route();
  }

  void run(GemmProblem problem) {
    run(problem, null);
  }

  /** Computes a problem whose factors, if these are given, lie on the device; its own must be 1. */
  public void run(GemmProblem problem, @Nullable DeviceFactors factors) {
    if (factors != null && !problem.isEmpty() && problem.onlyScales()) {
      run(factors.download(problem, gpu, stream));
      return;
    }
    if (changesNothing(problem)) {
      return;
    }
    GpuWork plan = router.choose(problem, factors).plan();
    CudaException defect = null;
    if (plan instanceof Launch ours) {
      defect = kernels.use(ours.spec(), stream, kernel -> ours.run(kernel, scratch, stream));
      if (defect == null) {
        return;
      }
    }
    if (factors != null) {
      // cuBLAS could read them there, but does not promise to leave A and B unread for alpha = 0.
      run(factors.download(problem, gpu, stream));
    } else {
      (defect == null ? (CublasPlan) plan : fallback(problem, defect)).run(gpu, scratch, stream);
    }
  }

  private static CudaDevice connect(int ordinal) {
    CudaSettings settings = CudaSettings.fromProperties();
    try {
      return of(new JCudaGpu(ordinal), settings);
    } catch (LinkageError e) {
      throw new CudaException(
          "JCuda or the NVIDIA driver cannot be loaded. BatchGemm on a GPU needs the driver, and"
              + " org.jcuda:jcuda:11.6.1 and org.jcuda:jcublas:11.6.1 on the class path",
          e);
    }
  }

  private static boolean changesNothing(GemmProblem problem) {
    return problem.isEmpty() || (problem.onlyScales() && problem.beta().isOne());
  }

  private CublasPlan fallback(GemmProblem problem, CudaException defect) {
    CublasPlan plan = CublasPlan.of(problem, gpu.traits());
    if (plan.obstacle() != null) {
      throw new CudaException(
          "cuBLAS lacks "
              + plan.obstacle()
              + ", and our kernel is unusable: "
              + defect.getMessage(),
          defect);
    }
    return plan;
  }
}
