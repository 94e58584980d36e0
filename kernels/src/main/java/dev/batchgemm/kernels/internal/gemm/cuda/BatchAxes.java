package dev.batchgemm.kernels.internal.gemm.cuda;

import static dev.batchgemm.kernels.internal.gemm.GemmProblem.A;
import static dev.batchgemm.kernels.internal.gemm.GemmProblem.B;
import static dev.batchgemm.kernels.internal.gemm.GemmProblem.C;

import dev.batchgemm.kernels.internal.batch.Axis;
import dev.batchgemm.kernels.internal.batch.Operand;
import dev.batchgemm.kernels.internal.gemm.GemmProblem;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * A problem's batch, counted through as one run of matrices with one run of terms each. An operand
 * whose step is the same all along those runs keeps its strides. Any other is mapped: its offset is
 * worked out from the axes.
 *
 * @param kept the axes of C, in the order of its memory
 * @param summed the axes of the terms
 * @param mapsAll whether every operand that is not listed is mapped, so that one kernel serves all
 */
record BatchAxes(List<Axis> kept, List<Axis> summed, boolean mapsAll) {
  static BatchAxes of(GemmProblem p, boolean mapsAll) {
    List<Axis> kept = new ArrayList<>();
    List<Axis> summed = new ArrayList<>();
    kept.add(new Axis(p.batch(), p.a().batchStride(), p.b().batchStride(), p.c().batchStride()));
    summed.add(new Axis(p.terms(), p.a().termStride(), p.b().termStride(), 0));
    p.outer().forEach(axis -> (GemmProblem.isSummed(axis) ? summed : kept).add(axis));
    kept.sort(Comparator.comparingLong(axis -> axis.stride(C)));
    return new BatchAxes(kept, summed, mapsAll);
  }

  List<Axis> all() {
    return Stream.concat(kept.stream(), summed.stream()).toList();
  }

  boolean maps(int operand) {
    return mapsAll || !isEven(kept, operand) || !isEven(summed, operand);
  }

  /** Returns a number that a power of two divides if it divides all the operand's steps. */
  long strideBits(int operand) {
    long bits = 0;
    for (Axis axis : all()) {
      bits |= axis.stride(operand);
    }
    return bits;
  }

  /** Returns the entries from a mapped operand's start to a matrix, and 0 for any other operand. */
  long mappedOffset(int operand, long matrix) {
    long offset = 0;
    long rest = maps(operand) ? matrix : 0;
    for (Axis axis : kept) {
      offset += rest % axis.size() * axis.stride(operand);
      rest /= axis.size();
    }
    return offset;
  }

  /** Returns the problem with no further axes, in which a mapped operand has strides of 0. */
  GemmProblem flatten(GemmProblem p) {
    return new GemmProblem(
        p.type(),
        p.m(),
        p.n(),
        p.k(),
        Axis.count(kept),
        Axis.count(summed),
        p.alpha(),
        flatten(p.a(), A),
        flatten(p.b(), B),
        p.beta(),
        flatten(p.c(), C));
  }

  private Operand flatten(Operand x, int operand) {
    boolean mapped = !x.indirect() && maps(operand);
    return new Operand(
        x.address(),
        x.rowStride(),
        x.columnStride(),
        mapped ? 0 : kept.get(0).stride(operand),
        mapped ? 0 : summed.get(0).stride(operand),
        x.conjugate(),
        x.indirect());
  }

  private static boolean isEven(List<Axis> axes, int operand) {
    for (int i = 1; i < axes.size(); i++) {
      Axis inner = axes.get(i - 1);
      if (axes.get(i).stride(operand) != inner.stride(operand) * inner.size()) {
        return false;
      }
    }
    return true;
  }
}
