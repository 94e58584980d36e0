package dev.batchgemm.kernels.internal.cuda;

import static dev.batchgemm.kernels.internal.cuda.Status.NVRTC;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.Supplier;
import jcuda.nvrtc.JNvrtc;
import jcuda.nvrtc.nvrtcProgram;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Compiles a kernel for one architecture. It needs no GPU. */
final class Nvrtc {
  private static final Logger LOG = LoggerFactory.getLogger(Nvrtc.class);
  private static final String PTX_FOLDER = "batchgemm.cuda.ptxFolder";

  /**
   * A compiled kernel.
   *
   * @param image what the driver loads: a cubin or, for a GPU that NVRTC does not know, the PTX
   * @param ptx the PTX
   * @param log the compiler's messages, with the registers and spills of a cubin
   */
  @SuppressWarnings("ArrayRecordComponent") // JCuda takes the image as an array.
  record Compiled(byte[] image, String ptx, String log) {}

  private Nvrtc() {}

  /** Returns what the driver loads on a compute capability times 10, from disk if it is there. */
  static byte[] image(KernelSource source, int architecture, KernelStore store) {
    if (System.getProperty(PTX_FOLDER) != null) {
      return compile(source, architecture).image();
    }
    String key = loaded(() -> version() + Arrays.toString(options(architecture)) + source.text());
    return store.image(key, () -> compile(source, architecture).image());
  }

  /** Compiles for a compute capability times 10. */
  static Compiled compile(KernelSource source, int architecture) {
    Compiled compiled = loaded(() -> compileLoaded(source, options(architecture)));
    dump(source, compiled.ptx());
    return compiled;
  }

  /** Returns NVRTC's version, such as {@code 11.6}. */
  static String version() {
    int[] major = new int[1];
    int[] minor = new int[1];
    NVRTC.check("nvrtcVersion", () -> JNvrtc.nvrtcVersion(major, minor));
    return major[0] + "." + minor[0];
  }

  private static <T> T loaded(Supplier<T> work) {
    try {
      JavaCppLibraries.preload("nvrtc");
      return work.get();
    } catch (LinkageError e) {
      throw new CudaException(
          "NVRTC cannot be loaded. It comes with dev.batchgemm:batchgemm-cuda, and with the CUDA"
              + " toolkit of JCuda's version",
          e);
    }
  }

  private static String[] options(int architecture) {
    int known = newestKnown(architecture);
    return new String[] {
      "--gpu-architecture=" + (known == architecture ? "sm_" : "compute_") + known,
      "--std=c++17",
      "--device-as-default-execution-space",
      "--fmad=false",
      "--ptxas-options=-v"
    };
  }

  private static Compiled compileLoaded(KernelSource source, String[] options) {
    boolean cubin = options[0].contains("=sm_");
    nvrtcProgram program = create(source);
    try {
      try {
        NVRTC.check(
            "nvrtcCompileProgram of " + source.name(),
            () -> JNvrtc.nvrtcCompileProgram(program, options.length, options));
      } catch (CudaException e) {
        throw new CudaException(e.getMessage() + "\n" + log(program), e.isOutOfMemory());
      }
      String[] ptx = new String[1];
      NVRTC.check("nvrtcGetPTX", () -> JNvrtc.nvrtcGetPTX(program, ptx));
      byte[] image = cubin ? cubin(program) : (ptx[0] + '\0').getBytes(StandardCharsets.UTF_8);
      return new Compiled(image, ptx[0], log(program));
    } finally {
      NVRTC.check("nvrtcDestroyProgram", () -> JNvrtc.nvrtcDestroyProgram(program));
    }
  }

  /** Returns the newest architecture that NVRTC knows and whose PTX runs on this one. */
  private static int newestKnown(int architecture) {
    int[] count = new int[1];
    NVRTC.check("nvrtcGetNumSupportedArchs", () -> JNvrtc.nvrtcGetNumSupportedArchs(count));
    int[] known = new int[count[0]];
    NVRTC.check("nvrtcGetSupportedArchs", () -> JNvrtc.nvrtcGetSupportedArchs(known));
    return Arrays.stream(known)
        .filter(candidate -> candidate <= architecture)
        .max()
        .orElseThrow(() -> new CudaException("sm_" + architecture + " is too old for NVRTC", null));
  }

  private static nvrtcProgram create(KernelSource source) {
    String text = source.text();
    nvrtcProgram program = new nvrtcProgram();
    NVRTC.check(
        "nvrtcCreateProgram",
        () -> JNvrtc.nvrtcCreateProgram(program, text, source.file(), 0, null, null));
    return program;
  }

  private static byte[] cubin(nvrtcProgram program) {
    long[] size = new long[1];
    NVRTC.check("nvrtcGetCUBINSize", () -> JNvrtc.nvrtcGetCUBINSize(program, size));
    byte[] cubin = new byte[Math.toIntExact(size[0])];
    NVRTC.check("nvrtcGetCUBIN", () -> JNvrtc.nvrtcGetCUBIN(program, cubin));
    return cubin;
  }

  private static String log(nvrtcProgram program) {
    String[] log = new String[1];
    NVRTC.check("nvrtcGetProgramLog", () -> JNvrtc.nvrtcGetProgramLog(program, log));
    return log[0];
  }

  private static void dump(KernelSource source, String ptx) {
    String folder = System.getProperty(PTX_FOLDER);
    if (folder != null) {
      try {
        Files.writeString(
            Files.createDirectories(Path.of(folder)).resolve(source.name() + ".ptx"), ptx);
      } catch (IOException | InvalidPathException e) {
        LOG.warn("{} is {}, where the PTX cannot be written: {}", PTX_FOLDER, folder, e.toString());
      }
    }
  }
}
