package dev.batchgemm.tests.suite;

import static org.assertj.core.api.Assertions.assertThat;

import dev.batchgemm.backend.internal.Acceleration;
import dev.batchgemm.backend.internal.OpDispatcher;
import dev.batchgemm.ops.Explanation;
import dev.batchgemm.ops.GemmOptions;
import dev.batchgemm.ops.internal.arrays.Platform;
import dev.batchgemm.ops.internal.gemm.Multiplier;
import java.util.Random;
import java.util.Set;
import java.util.function.Consumer;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.ops.CustomOp;
import org.nd4j.linalg.api.ops.executioner.DefaultOpExecutioner;
import org.nd4j.linalg.factory.Nd4j;

/**
 * What the suite runs on.
 *
 * @param name what reports call it
 * @param platform the platform under test
 * @param smallEngines the routes that sizes up to 16 may take
 * @param largeEngines the routes that large dense matrices may take
 * @param thinning one in so many of the swept and the random cases is run
 * @param maxElements the most elements that an operand of a large batch gets
 */
public record Target(
    String name,
    Platform platform,
    Set<String> smallEngines,
    Set<String> largeEngines,
    int thinning,
    long maxElements) {

  public Multiplier multiplier() {
    return new Multiplier(platform);
  }

  INDArray multiply(INDArray a, INDArray b) {
    return multiplier().multiply(a, b, null, GemmOptions.DEFAULT);
  }

  INDArray multiply(INDArray a, INDArray b, INDArray c, GemmOptions options) {
    return multiplier().multiply(a, b, c, options);
  }

  Explanation explain(INDArray a, INDArray b, INDArray c, GemmOptions options) {
    return multiplier().explain(a, b, c, options);
  }

  /** Runs an op as a backend on this platform would, after the self-test. */
  INDArray[] exec(CustomOp op) {
    var executioner = (DefaultOpExecutioner) Nd4j.getExecutioner();
    INDArray[] outputs =
        new OpDispatcher(executioner, platform, Acceleration.detect(), true).exec(op, null);
    assertThat(outputs).as("%s is taken over", op.opName()).isNotNull();
    return outputs;
  }

  /** Runs this target's share of so many cases, each with a seed of its own. */
  void forSeeds(int count, Consumer<Random> test) {
    for (int seed = 0; seed < count; seed += thinning) {
      try {
        test.accept(new Random(seed * 0x9E3779B97F4A7C15L + count));
      } catch (AssertionError | RuntimeException e) {
        throw new AssertionError("Case " + seed + " of " + count + " failed on " + name, e);
      }
    }
  }

  @Override
  public String toString() {
    return name;
  }
}
