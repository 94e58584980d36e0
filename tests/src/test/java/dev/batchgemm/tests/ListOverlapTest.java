package dev.batchgemm.tests;

import static org.assertj.core.api.Assertions.assertThat;

import dev.batchgemm.ops.internal.arrays.ActiveBackend;
import dev.batchgemm.ops.internal.arrays.ListOverlap;
import dev.batchgemm.ops.internal.arrays.Views;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

class ListOverlapTest {
  private final INDArray buffer = Nd4j.create(DataType.FLOAT, 1000);

  @Test
  void findsJustTheOutputsThatShareAnElement() {
    Random random = new Random(1);
    for (int trial = 0; trial < 100; trial++) {
      int[][] pairs =
          Stream.generate(() -> new int[] {random.nextInt(40), 1 + random.nextInt(12)})
              .limit(8)
              .toArray(int[][]::new);
      int[] uses = new int[60];
      List<INDArray> arrays = new ArrayList<>();
      for (int[] pair : pairs) {
        uses[pair[0]]++;
        uses[pair[0] + pair[1]]++;
        arrays.add(pair(pair[0], pair[1]));
      }
      assertThat(find(arrays.subList(4, 8), arrays.subList(0, 4)))
          .isEqualTo(
              IntStream.range(0, 4)
                  .filter(i -> uses[pairs[i][0]] > 1 || uses[pairs[i][0] + pairs[i][1]] > 1)
                  .toArray());
    }
  }

  @Test
  void manyNeighboursAreApartAndManyInterleavedAreInDoubt() {
    assertThat(find(List.of(), IntStream.range(0, 500).mapToObj(i -> pair(2 * i, 1)).toList()))
        .isEmpty();
    assertThat(find(List.of(), IntStream.range(0, 500).mapToObj(i -> pair(i, 500)).toList()))
        .hasSize(500);
  }

  private INDArray pair(long offset, long stride) {
    return Views.of(buffer, offset, new long[] {2}, new long[] {stride});
  }

  private static int[] find(List<INDArray> inputs, List<INDArray> outputs) {
    return ListOverlap.find(ActiveBackend.platform(), inputs, outputs).stream().toArray();
  }
}
