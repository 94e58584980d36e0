package dev.batchgemm.ops.internal.gemm;

import dev.batchgemm.kernels.internal.batch.Operand;
import dev.batchgemm.kernels.internal.batch.Route;
import dev.batchgemm.kernels.internal.gemm.GemmProblem;
import dev.batchgemm.ops.Explanation;
import java.util.List;

/** A plan's problem and its route, as users see them. */
record ProductExplanation(GemmProblem problem, Route route, List<String> copies)
    implements Explanation {
  @Override
  public String engine() {
    return route.engine();
  }

  @Override
  public String reason() {
    return route.reason();
  }

  @Override
  public long batch() {
    return problem.results();
  }

  @Override
  public long calls() {
    return 1;
  }

  @Override
  public long lda() {
    return leading(problem.a());
  }

  @Override
  public long lda2() {
    return problem.a().batchStride();
  }

  @Override
  public long ldb() {
    return leading(problem.b());
  }

  @Override
  public long ldb2() {
    return problem.b().batchStride();
  }

  @Override
  public long ldc() {
    return leading(problem.c());
  }

  @Override
  public long ldc2() {
    return problem.c().batchStride();
  }

  @Override
  public String toString() {
    return String.join(
        "\n",
        route.toString(),
        "%s, m=%d n=%d k=%d, batch %d%s"
            .formatted(
                problem.type(),
                problem.m(),
                problem.n(),
                problem.k(),
                batch(),
                problem.outer().isEmpty() ? "" : " on " + (problem.outer().size() + 1) + " axes"),
        "lda=%d lda2=%d, ldb=%d ldb2=%d, ldc=%d ldc2=%d"
            .formatted(lda(), lda2(), ldb(), ldb2(), ldc(), ldc2()),
        copies.isEmpty() ? "nothing is copied" : String.join("\n", copies));
  }

  private static long leading(Operand x) {
    return Math.max(x.rowStride(), x.columnStride());
  }
}
