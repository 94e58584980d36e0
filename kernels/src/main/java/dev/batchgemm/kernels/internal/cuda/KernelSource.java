package dev.batchgemm.kernels.internal.cuda;

import java.util.Map;
import java.util.TreeMap;

/**
 * One specialisation of a {@code .cu} file, whose entry point is {@code BATCHGEMM_KERNEL} of {@code
 * cuda/kernel.cuh}.
 *
 * @param file the file's path below {@code dev/batchgemm/kernels/internal/} on the class path
 * @param name the kernel's symbol, which profilers show
 * @param macros what is defined before the file is read
 * @param arguments the record that mirrors the file's {@code batchgemm::Arguments}; see {@link
 *     ArgumentLayout}
 * @param threads the threads of a block
 * @param sharedBytes the shared memory of a block, at most {@link #MOST_SHARED_BYTES}
 */
public record KernelSource(
    String file,
    String name,
    Map<String, String> macros,
    Class<?> arguments,
    int threads,
    int sharedBytes) {
  /** What every GPU gives a block without being asked. */
  public static final int MOST_SHARED_BYTES = 48 << 10;

  /**
   * Returns the whole program: the macros, the file with its headers, and a check of the record.
   */
  public String text() {
    Map<String, String> all = new TreeMap<>(macros);
    all.put("BATCHGEMM_NAME", name);
    all.put("BATCHGEMM_THREADS", Integer.toString(threads));
    StringBuilder text = new StringBuilder();
    all.forEach((macro, value) -> text.append("#define " + macro + " " + value + "\n"));
    return text + SourceFiles.expand(file) + ArgumentLayout.of(arguments).assertions();
  }
}
