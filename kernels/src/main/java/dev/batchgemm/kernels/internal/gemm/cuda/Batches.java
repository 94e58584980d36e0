package dev.batchgemm.kernels.internal.gemm.cuda;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.kernels.internal.batch.Operand;
import dev.batchgemm.kernels.internal.gemm.GemmOperands;
import dev.batchgemm.kernels.internal.gemm.GemmProblem;
import java.nio.ByteBuffer;

/** States the work of a problem, or a part of it, in another way. */
final class Batches {
  private Batches() {}

  /** Returns the matrices from the first given on, but no more than so many. */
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
        p.type(), p.m(), p.n(), p.k(), p.batch(), p.terms(), alpha, p.a(), p.b(), beta, p.c());
  }

  /** Returns the terms as one longer product, if each continues the one before it along k. */
  static GemmProblem joinTerms(GemmProblem p) {
    boolean continues =
        p.a().termStride() == p.k() * p.a().columnStride()
            && p.b().termStride() == p.k() * p.b().rowStride();
    return continues ? resized(p, p.n(), p.k() * p.terms(), p.batch(), 1) : p;
  }

  /** Returns the batch as one wider product, if A is shared and B and C continue along n. */
  static GemmProblem joinBatch(GemmProblem p) {
    boolean continues =
        GemmOperands.a(p).isShared() && continuesAlongN(p, p.b()) && continuesAlongN(p, p.c());
    if (!continues || p.n() * p.batch() > Integer.MAX_VALUE) {
      return p;
    }
    return resized(p, p.n() * p.batch(), p.k(), 1, p.terms())
        .withOperands(p.a(), joined(p, p.b()), joined(p, p.c()));
  }

  /**
   * Returns an operand as a list, adding its addresses to a buffer that is bound for an address.
   */
  static Operand list(ElementType type, Operand x, long batch, ByteBuffer lists, long address) {
    if (x.indirect()) {
      return x;
    }
    long start = address + lists.position();
    for (long p = 0; p < batch; p++) {
      lists.putLong(from(type, x, p).address());
    }
    return new Operand(
        start, x.rowStride(), x.columnStride(), 0, x.termStride(), x.conjugate(), true);
  }

  private static boolean continuesAlongN(GemmProblem p, Operand x) {
    return !x.indirect() && (p.n() == 1 || x.batchStride() == p.n() * x.columnStride());
  }

  private static Operand joined(GemmProblem p, Operand x) {
    return Operand.strided(x.address(), x.rowStride(), x.batchStride() / p.n(), 0)
        .withTermStride(x.termStride())
        .withConjugate(x.conjugate());
  }

  private static GemmProblem resized(GemmProblem p, long n, long k, long batch, long terms) {
    return new GemmProblem(
        p.type(), p.m(), n, k, batch, terms, p.alpha(), p.a(), p.b(), p.beta(), p.c());
  }

  private static Operand from(ElementType type, Operand x, long first) {
    return x.at(x.address() + first * (x.indirect() ? Long.BYTES : x.batchStride() * type.bytes()));
  }
}
