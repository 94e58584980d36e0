package dev.batchgemm.benchmarks.peers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.batchgemm.benchmarks.harness.Contender;
import dev.batchgemm.benchmarks.harness.Pace;
import dev.batchgemm.benchmarks.harness.Race;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

class PythonPeerTest {
  private final Race race = new Race(new Pace(3, 1, 3, 0), Set.of());

  @Test
  void numPyGetsViewsInRowMajorOrderAndGivesBackItsResultAndTime() {
    INDArray view = Nd4j.createFromArray(1f, 2f, 3f, 4f, 5f, 6f).reshape(2, 3).transpose();
    List<INDArray> inputs = List.of(view, Nd4j.createFromArray(1.0, 10.0));
    List<INDArray> results = new ArrayList<>();
    String code = "def call(): return x[0] @ x[1]";
    Contender numpy = PythonPeer.contender("NumPy", "numpy", code, inputs, results::add);
    assumeTrue(numpy.call() != null, numpy.about());

    assertThat(race.enter(numpy).run().get("NumPy")).isPositive();
    assertThat(results).containsExactly(Nd4j.createFromArray(41.0, 52.0, 63.0));
  }

  @Test
  void missingLibraryIsNamedAndLeftOut() {
    race.enter(PythonPeer.contender("Other", "no-such-library", "", List.of(), result -> {}));

    assertThat(race.run()).isEmpty();
    assertThat(race.notes()).singleElement().asString().startsWith("Other is left out");
  }
}
