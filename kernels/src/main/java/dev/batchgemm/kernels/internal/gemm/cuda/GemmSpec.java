package dev.batchgemm.kernels.internal.gemm.cuda;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.internal.cuda.CudaDevice;
import dev.batchgemm.kernels.internal.cuda.KernelSource;
import dev.batchgemm.kernels.internal.cuda.KernelSpec;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * All that is fixed when a product's kernel is compiled. {@code spec.cuh} has the same fields and
 * constants in the same order.
 *
 * @param type the type of every entry
 * @param method 1, 2 or 3, as {@code multiply.cuh} describes them
 * @param extent whether m, n and k are the problem's or a sub-block's
 * @param update the case of alpha and beta
 * @param m the rows of C that a block holds
 * @param n its columns
 * @param k the length of the products that a block holds
 * @param block how a block's threads share the work
 * @param a the layout of A
 * @param b the layout of B
 * @param c the layout of C
 */
public record GemmSpec(
    ElementType type,
    int method,
    Extent extent,
    Update update,
    int m,
    int n,
    int k,
    Block block,
    StageLayout a,
    StageLayout b,
    StageLayout c)
    implements KernelSpec {

  /** How much of a product a block holds at once. */
  public enum Extent {
    /** All of it. */
    WHOLE,
    /** A sub-block; the block walks along k and through the terms. */
    BLOCKED,
    /** A sub-block of some of the terms; a second pass adds these parts. */
    SPLIT
  }

  /** The functor that makes an entry of C from a product. */
  public enum Update {
    /** Alpha is 1 and beta is 0. */
    ASSIGN,
    /** Both are 1. */
    ADD,
    /** Beta is 0. */
    SCALE,
    /** Any other values. */
    AXPBY,
    /** Only the kernel looks at the values, which may lie in device memory. */
    AXPBY_AT
  }

  /**
   * The shape of a block.
   *
   * @param tileRows the rows of C that one thread computes
   * @param tileColumns its columns
   * @param group the matrices that the block holds at once
   * @param threads the threads of the block
   */
  public record Block(int tileRows, int tileColumns, int group, int threads) {}

  /** Returns the shared memory that a block needs. */
  public int sharedBytes() {
    return c.offset() + (method == 3 ? c.sharedBytes(type, block.group()) : 0);
  }

  /** Returns the kernel's symbol, which profilers show. It ends in all the numbers of the spec. */
  public String name() {
    return "batchgemm_%s_%sx%sx%s_method%s_spec_%s"
        .formatted(type.name().toLowerCase(Locale.ROOT), m, n, k, method, numbers("_"));
  }

  @Override
  public KernelSource source() {
    return new KernelSource(
        "gemm/cuda/gemm.cu",
        name(),
        Map.of("BATCHGEMM_SPEC", numbers(",")),
        GemmArguments.class,
        block.threads(),
        sharedBytes());
  }

  @Override
  public void selfTest(CudaDevice device) {
    new GemmSelfTest(this).check(device);
  }

  @SuppressWarnings("EnumOrdinal") // The order is that of spec.cuh, and the tests hold both to it.
  private String numbers(String separator) {
    return Stream.of(
            IntStream.of(type.ordinal(), method, extent.ordinal(), update.ordinal(), m, n, k),
            IntStream.of(block.tileRows(), block.tileColumns(), block.group(), block.threads()),
            a.numbers(),
            b.numbers(),
            c.numbers())
        .flatMap(part -> part.mapToObj(Integer::toString))
        .collect(Collectors.joining(separator));
  }
}
