package dev.batchgemm.benchmarks.einsum;

import static dev.batchgemm.ops.BatchGemm.batchMmul;

import dev.batchgemm.benchmarks.harness.Point;
import dev.batchgemm.kernels.Op;
import dev.batchgemm.ops.GemmOptions;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * One contraction at one size, and the ways to write it with {@code batchMmul}. Those have their
 * intermediates allocated beforehand.
 *
 * @param equation the contraction
 * @param operands its operands
 * @param result where every contender that does not allocate writes
 * @param byHand the chains
 */
record Job(String equation, List<INDArray> operands, INDArray result, List<Runnable> byHand) {
  /** The operands and the result together. */
  private static final long BYTES = 100_000_000;

  private static final int POINTS = 8;
  private static final int HEADS = 8;
  private static final GemmOptions LEFT_T = GemmOptions.DEFAULT.withOps(Op.T, Op.N);
  private static final GemmOptions RIGHT_T = GemmOptions.DEFAULT.withOps(Op.N, Op.T);

  /** Returns the kinds of job by name. */
  static Map<String, Function<Point, Job>> kinds() {
    Map<String, Function<Point, Job>> kinds = new LinkedHashMap<>();
    kinds.put("covariance", Job::covariance);
    kinds.put("stiffness", Job::stiffness);
    kinds.put("factorised", Job::sumFactorisation);
    kinds.put("quadratic", Job::quadraticForm);
    kinds.put("skinning", Job::skinning);
    kinds.put("scores", Job::scores);
    return kinds;
  }

  /** Returns how many items of so many numbers make up the job's memory. */
  static long count(Point at, long numbers) {
    return BYTES / (numbers * at.type().bytes());
  }

  private static Job covariance(Point at) {
    long n = at.size();
    long count = count(at, 3 * n * n);
    INDArray f = at.array('a', count, n, n);
    INDArray p = at.array('b', count, n, n);
    INDArray t = at.array('t', count, n, n);
    INDArray c = at.array('r', count, n, n);
    return new Job(
        "bij,bjk,blk->bil",
        List.of(f, p, f),
        c,
        List.of(
            () -> batchMmul(batchMmul(f, p, t), f, c, RIGHT_T),
            () -> batchMmul(f, batchMmul(p, f, t, RIGHT_T), c)));
  }

  /** B has n strains and 2n freedoms at each quadrature point, and D is shared. */
  private static Job stiffness(Point at) {
    long n = at.size();
    long count = count(at, POINTS * (2 * n * n + 1) + 4 * n * n);
    INDArray b = at.array('a', count, POINTS, n, 2 * n);
    INDArray d = at.array('d', n, n);
    INDArray w = at.array('b', count, POINTS);
    INDArray wd = at.array('t', count * POINTS, n * n);
    INDArray db = at.array('u', count, POINTS, n, 2 * n);
    INDArray k = at.array('r', count, 2 * n, 2 * n);
    Runnable finish =
        () -> {
          batchMmul(wd.reshape(count, POINTS, n, n), b, db);
          batchMmul(b.reshape(count, -1, 2 * n), db.reshape(count, -1, 2 * n), k, LEFT_T);
        };
    INDArray row = d.reshape(1, n * n);
    return new Job(
        "eqia,ij,eqjb,eq->eab",
        List.of(b, d, b, w),
        k,
        List.of(
            then(() -> batchMmul(w.reshape(-1, 1), row, wd), finish),
            then(() -> batchMmul(w.reshape(-1, 1, 1), row, wd.reshape(-1, 1, n * n)), finish)));
  }

  private static Job sumFactorisation(Point at) {
    long n = at.size();
    long count = count(at, 2 * n * n * n);
    INDArray s = at.array('d', n, n);
    INDArray u = at.array('a', count, n, n, n);
    INDArray t = at.array('t', count * n, n, n);
    INDArray v = at.array('u', count * n, n, n);
    INDArray c = at.array('r', count, n, n, n);
    Runnable finish =
        () -> batchMmul(s, batchMmul(s, t, v).reshape(count, n, -1), c.reshape(count, n, -1));
    return new Job(
        "ai,bj,ck,eijk->eabc",
        List.of(s, s, s, u),
        c,
        List.of(
            then(() -> batchMmul(u.reshape(-1, n), s, t.reshape(-1, n), RIGHT_T), finish),
            then(() -> batchMmul(u.reshape(-1, n, n), s, t, RIGHT_T), finish)));
  }

  private static Job quadraticForm(Point at) {
    long n = at.size();
    long count = count(at, n * n + n + 1);
    INDArray a = at.array('a', count, n, n);
    INDArray row = at.array('b', count, 1, n);
    INDArray column = row.reshape(count, n, 1);
    INDArray t = at.array('t', count, 1, n);
    INDArray c = at.array('r', count, 1, 1);
    INDArray x = row.reshape(count, n);
    return new Job(
        "bi,bij,bj->b",
        List.of(x, a, x),
        c.reshape(count),
        List.of(
            () -> batchMmul(batchMmul(row, a, t), column, c),
            () -> batchMmul(row, batchMmul(a, column, t.reshape(count, n, 1)), c)));
  }

  /** Each vertex has a weight for each of n bones, which are matrices of 3 x 4. */
  private static Job skinning(Point at) {
    long n = at.size();
    long count = count(at, n + 4 + 3);
    INDArray w = at.array('a', count, n);
    INDArray bones = at.array('d', n, 12);
    INDArray x = at.array('b', count, 4);
    INDArray t = at.array('t', count, 12);
    INDArray c = at.array('r', count, 3);
    Runnable finish =
        () -> batchMmul(t.reshape(count, 3, 4), x.reshape(count, 4, 1), c.reshape(count, 3, 1));
    return new Job(
        "vb,bij,vj->vi",
        List.of(w, bones.reshape(n, 3, 4), x),
        c,
        List.of(
            then(() -> batchMmul(w, bones, t), finish),
            then(() -> batchMmul(w.reshape(count, 1, n), bones, t.reshape(count, 1, 12)), finish)));
  }

  /** A sequence has n steps, and a head n features. */
  private static Job scores(Point at) {
    long n = at.size();
    long count = count(at, 3 * HEADS * n * n);
    INDArray q = at.array('a', count, n, HEADS, n);
    INDArray k = at.array('b', count, n, HEADS, n);
    INDArray c = at.array('r', count, HEADS, n, n);
    return new Job(
        "bqhd,bkhd->bhqk",
        List.of(q, k),
        c,
        List.of(() -> batchMmul(q.permute(0, 2, 1, 3), k.permute(0, 2, 3, 1), c)));
  }

  private static Runnable then(Runnable first, Runnable second) {
    return () -> {
      first.run();
      second.run();
    };
  }
}
