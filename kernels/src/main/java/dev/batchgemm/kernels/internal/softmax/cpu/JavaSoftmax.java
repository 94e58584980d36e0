package dev.batchgemm.kernels.internal.softmax.cpu;

import dev.batchgemm.kernels.internal.cpu.HostMemory;
import dev.batchgemm.kernels.internal.softmax.Heads;
import dev.batchgemm.kernels.internal.softmax.KeyMask;
import dev.batchgemm.kernels.internal.softmax.SoftmaxProblem;

/** Plain loops in double: the reference, and the fallback without the native library. */
public final class JavaSoftmax {
  private final SoftmaxProblem problem;
  private final long rows;
  private final long example;
  private final long head;
  private final long column;

  private JavaSoftmax(SoftmaxProblem problem, long example, long head, long column) {
    this.problem = problem;
    this.rows = problem.in().shape().rows();
    this.example = example;
    this.head = head;
    this.column = column;
  }

  /** Computes a problem in the host's memory, a column at a time. */
  public static void run(SoftmaxProblem problem) {
    Heads.Shape shape = problem.in().shape();
    for (long example = 0; example < shape.examples(); example++) {
      for (long head = 0; head < shape.heads(); head++) {
        for (long column = 0; column < shape.columns(); column++) {
          JavaSoftmax one = new JavaSoftmax(problem, example, head, column);
          switch (problem.step()) {
            case WEIGHTS -> one.weights();
            case SCORE_GRADIENT -> one.scoreGradient();
            case COPY -> one.copy();
          }
        }
      }
    }
  }

  private void weights() {
    double most = Double.NEGATIVE_INFINITY;
    for (long key = 0; key < rows; key++) {
      if (mask(key) != 0) {
        // Rounded as in the kernels, since a penalty can swamp a score.
        write(key, read(problem.in(), key) + (mask(key) - 1) * KeyMask.PENALTY);
        most = Math.max(most, read(problem.out(), key));
      }
    }
    double sum = 0;
    for (long key = 0; key < rows; key++) {
      sum += mask(key) == 0 ? 0 : Math.exp(read(problem.out(), key) - most);
    }
    for (long key = 0; key < rows; key++) {
      write(key, mask(key) == 0 ? 0 : Math.exp(read(problem.out(), key) - most) / sum);
    }
  }

  private void scoreGradient() {
    double mean = 0;
    for (long key = 0; key < rows; key++) {
      mean += read(problem.in(), key) * read(problem.out(), key);
    }
    for (long key = 0; key < rows; key++) {
      write(key, read(problem.in(), key) * (read(problem.out(), key) - mean));
    }
  }

  private void copy() {
    boolean hidden = mask(column) == 0;
    for (long row = 0; row < rows; row++) {
      write(row, hidden ? 0 : read(problem.in(), row));
    }
  }

  private double mask(long key) {
    KeyMask mask = problem.mask();
    return mask.isGiven()
        ? HostMemory.read(problem.type(), mask.at(example, key, problem.type()))
        : 1;
  }

  private double read(Heads x, long row) {
    return HostMemory.read(x.type(), x.at(example, head, row, column));
  }

  private void write(long row, double value) {
    HostMemory.write(problem.out().type(), problem.out().at(example, head, row, column), value);
  }
}
