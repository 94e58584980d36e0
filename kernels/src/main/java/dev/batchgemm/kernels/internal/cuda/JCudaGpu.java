package dev.batchgemm.kernels.internal.cuda;

import static dev.batchgemm.kernels.internal.cuda.Status.DRIVER;

import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.function.IntSupplier;
import jcuda.Pointer;
import jcuda.driver.CUcontext;
import jcuda.driver.CUdevice;
import jcuda.driver.CUdevice_attribute;
import jcuda.driver.CUdeviceptr;
import jcuda.driver.CUfunction;
import jcuda.driver.CUmodule;
import jcuda.driver.JCudaDriver;

/**
 * A GPU behind the driver API. It works in the primary context, which the runtime API and so ND4J
 * use too, and leaves each thread's current context as it found it.
 */
class JCudaGpu implements Gpu {
  private final CUdevice device = new CUdevice();
  private final CUcontext context = new CUcontext();
  private final Traits traits;
  private final Cublas cublas = new Cublas();
  private final KernelStore store = KernelStore.fromProperties();

  JCudaGpu(int ordinal) {
    DRIVER.check("cuInit", () -> JCudaDriver.cuInit(0));
    DRIVER.check("cuDeviceGet of GPU " + ordinal, () -> JCudaDriver.cuDeviceGet(device, ordinal));
    byte[] name = new byte[256];
    DRIVER.check("cuDeviceGetName", () -> JCudaDriver.cuDeviceGetName(name, name.length, device));
    traits =
        new Traits(
            new String(name, StandardCharsets.UTF_8).split("\0", 2)[0],
            attribute(CUdevice_attribute.CU_DEVICE_ATTRIBUTE_MULTIPROCESSOR_COUNT),
            10 * attribute(CUdevice_attribute.CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR)
                + attribute(CUdevice_attribute.CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR));
    DRIVER.check(
        "cuDevicePrimaryCtxRetain", () -> JCudaDriver.cuDevicePrimaryCtxRetain(context, device));
  }

  @Override
  public Traits traits() {
    return traits;
  }

  @Override
  public Kernel compile(KernelSource source) {
    byte[] image = Nvrtc.image(source, traits.architecture(), store);
    CUmodule module = new CUmodule();
    call("cuModuleLoadData of " + source.name(), () -> JCudaDriver.cuModuleLoadData(module, image));
    LoadedKernel kernel = new LoadedKernel(source, module);
    try {
      call(
          "cuModuleGetFunction of " + source.name(),
          () -> JCudaDriver.cuModuleGetFunction(kernel.function, module, source.name()));
    } catch (CudaException e) {
      Cleanup unload = kernel::unload;
      try (unload) {
        throw e;
      }
    }
    return kernel;
  }

  @Override
  public void cublas(CublasCall call, long stream) {
    inContext(() -> cublas.run(call, stream));
  }

  @Override
  public long allocate(long bytes) {
    CUdeviceptr pointer = new CUdeviceptr();
    call("cuMemAlloc of " + bytes + " bytes", () -> JCudaDriver.cuMemAlloc(pointer, bytes));
    return Handles.address(pointer);
  }

  @Override
  public void free(long address) {
    call("cuMemFree", () -> JCudaDriver.cuMemFree(Handles.pointer(address)));
  }

  @Override
  public void send(ByteBuffer from, long to, long stream) {
    call(
        "cuMemcpyHtoDAsync",
        () ->
            JCudaDriver.cuMemcpyHtoDAsync(
                Handles.pointer(to), Pointer.to(from), from.capacity(), Handles.stream(stream)));
  }

  @Override
  public void download(long from, ByteBuffer to, long stream) {
    call(
        "cuMemcpyDtoHAsync",
        () ->
            JCudaDriver.cuMemcpyDtoHAsync(
                Pointer.to(to), Handles.pointer(from), to.capacity(), Handles.stream(stream)));
    try {
      synchronize(stream);
    } finally {
      // The driver holds only the buffer's address, which does not keep it from being collected.
      Reference.reachabilityFence(to);
    }
  }

  @Override
  public void copy(long from, long to, long bytes, long stream) {
    call(
        "cuMemcpyAsync",
        () ->
            JCudaDriver.cuMemcpyAsync(
                Handles.pointer(to), Handles.pointer(from), bytes, Handles.stream(stream)));
  }

  @Override
  public void synchronize(long stream) {
    call("cuStreamSynchronize", () -> JCudaDriver.cuStreamSynchronize(Handles.stream(stream)));
  }

  private int attribute(int which) {
    int[] value = new int[1];
    DRIVER.check(
        "cuDeviceGetAttribute", () -> JCudaDriver.cuDeviceGetAttribute(value, which, device));
    return value[0];
  }

  private void call(String what, IntSupplier call) {
    inContext(() -> DRIVER.check(what, call));
  }

  private void inContext(Runnable work) {
    DRIVER.check("cuCtxPushCurrent", () -> JCudaDriver.cuCtxPushCurrent(context));
    Cleanup.after(
        work,
        () -> DRIVER.check("cuCtxPopCurrent", () -> JCudaDriver.cuCtxPopCurrent(new CUcontext())));
  }

  private final class LoadedKernel implements Kernel {
    private final CUfunction function = new CUfunction();
    private final CUmodule module;
    private final String launchName;
    private final int threads;
    private final int sharedBytes;

    LoadedKernel(KernelSource source, CUmodule module) {
      this.module = module;
      launchName = "cuLaunchKernel of " + source.name();
      threads = source.threads();
      sharedBytes = source.sharedBytes();
    }

    @Override
    public void launch(int blocks, long[] arguments, long stream) {
      Pointer parameters = Pointer.to(Pointer.to(arguments));
      call(
          launchName,
          () ->
              JCudaDriver.cuLaunchKernel(
                  function,
                  blocks,
                  1,
                  1,
                  threads,
                  1,
                  1,
                  sharedBytes,
                  Handles.stream(stream),
                  parameters,
                  null));
    }

    @Override
    public void unload() {
      call("cuCtxSynchronize", JCudaDriver::cuCtxSynchronize);
      call("cuModuleUnload", () -> JCudaDriver.cuModuleUnload(module));
    }
  }
}
