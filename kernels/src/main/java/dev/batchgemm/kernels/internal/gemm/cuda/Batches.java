package dev.batchgemm.kernels.internal.gemm.cuda;

import static dev.batchgemm.kernels.internal.gemm.GemmProblem.A;
import static dev.batchgemm.kernels.internal.gemm.GemmProblem.B;
import static dev.batchgemm.kernels.internal.gemm.GemmProblem.C;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.kernels.internal.batch.Axis;
import dev.batchgemm.kernels.internal.batch.Operand;
import dev.batchgemm.kernels.internal.gemm.GemmProblem;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.LongUnaryOperator;

/** States the work of a problem, or a part of it, in another way. */
final class Batches {
  private Batches() {}

  /** Returns the matrices from the first given on, but no more than so many. It has one axis. */
  static GemmProblem slice(GemmProblem p, long first, long most) {
    ElementType type = p.type();
    return resized(p, p.n(), p.k(), Math.min(most, p.batch() - first), p.terms())
        .withOperands(from(type, p.a(), first), from(type, p.b(), first), from(type, p.c(), first));
  }

  /** Returns one term, as an addition to the terms before it. A and B must not be listed. */
  static GemmProblem term(GemmProblem p, long term) {
    long bytes = term * p.type().bytes();
    Operand a = p.a().at(p.a().address() + bytes * p.a().termStride());
    Operand b = p.b().at(p.b().address() + bytes * p.b().termStride());
    return withFactors(
            resized(p, p.n(), p.k(), p.batch(), 1), p.alpha(), term == 0 ? p.beta() : Scalar.ONE)
        .withOperands(a, b, p.c());
  }

  /** Returns the same product under other factors. */
  static GemmProblem withFactors(GemmProblem p, Scalar alpha, Scalar beta) {
    return new GemmProblem(
        p.type(), p.m(), p.n(), p.k(), p.batch(), p.terms(), alpha, p.a(), p.b(), beta, p.c(),
        p.outer());
  }

  /** Returns the terms as longer products, along each axis on which they continue along k. */
  static GemmProblem joinTerms(GemmProblem p) {
    List<Axis> axes = joinable(p);
    for (Axis axis : axes) {
      if (GemmProblem.isSummed(axis)
          && axis.stride(A) == p.k() * p.a().columnStride()
          && axis.stride(B) == p.k() * p.b().rowStride()) {
        axes.remove(axis);
        return joinTerms(resized(p, p.n(), p.k() * axis.size(), 1, 1).over(axes));
      }
    }
    return p;
  }

  /** Returns wider products, along each axis on which A is shared and B and C continue along n. */
  static GemmProblem joinBatch(GemmProblem p) {
    List<Axis> axes = joinable(p);
    for (Axis axis : axes) {
      boolean continues =
          p.n() == 1
              || (axis.stride(B) == p.n() * p.b().columnStride()
                  && axis.stride(C) == p.n() * p.c().columnStride());
      if (!GemmProblem.isSummed(axis)
          && axis.stride(A) == 0
          && continues
          && p.n() * axis.size() <= Integer.MAX_VALUE) {
        axes.remove(axis);
        GemmProblem wider =
            resized(p, p.n() * axis.size(), p.k(), 1, 1)
                .withOperands(
                    p.a(),
                    withColumnStride(p.b(), axis.stride(B) / p.n()),
                    withColumnStride(p.c(), axis.stride(C) / p.n()));
        return joinBatch(wider.over(axes));
      }
    }
    return p;
  }

  /**
   * Returns an operand as a list, adding its addresses to a buffer that is bound for an address.
   */
  static Operand list(ElementType type, Operand x, long batch, ByteBuffer lists, long address) {
    return list(type, x, batch, lists, address, matrix -> 0);
  }

  /** The same, where each matrix lies some entries further on than its strides say. */
  static Operand list(
      ElementType type,
      Operand x,
      long batch,
      ByteBuffer lists,
      long address,
      LongUnaryOperator further) {
    if (x.indirect()) {
      return x;
    }
    long start = address + lists.position();
    for (long p = 0; p < batch; p++) {
      lists.putLong(x.address() + (p * x.batchStride() + further.applyAsLong(p)) * type.bytes());
    }
    return new Operand(
        start, x.rowStride(), x.columnStride(), 0, x.termStride(), x.conjugate(), true);
  }

  private static List<Axis> joinable(GemmProblem p) {
    boolean listed = p.a().indirect() || p.b().indirect() || p.c().indirect();
    return Axis.folded(listed ? List.of() : BatchAxes.of(p, false).all());
  }

  private static Operand withColumnStride(Operand x, long stride) {
    return Operand.strided(x.address(), x.rowStride(), stride, 0).withConjugate(x.conjugate());
  }

  private static GemmProblem resized(GemmProblem p, long n, long k, long batch, long terms) {
    return new GemmProblem(
        p.type(), p.m(), n, k, batch, terms, p.alpha(), p.a(), p.b(), p.beta(), p.c());
  }

  private static Operand from(ElementType type, Operand x, long first) {
    return x.at(x.address() + first * (x.indirect() ? Long.BYTES : x.batchStride() * type.bytes()));
  }
}
