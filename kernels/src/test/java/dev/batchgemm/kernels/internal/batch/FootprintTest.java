package dev.batchgemm.kernels.internal.batch;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class FootprintTest {
  @Test
  void agreesWithListingEveryOffset() {
    Random random = new Random(1);
    for (int i = 0; i < 5000; i++) {
      int rank = random.nextInt(5);
      long[] sizes = random.longs(rank, 0, 5).toArray();
      long[] strides = random.longs(rank, 0, 25).toArray();
      long[] offsets = {0};
      for (int axis = 0; axis < rank; axis++) {
        long size = sizes[axis];
        long stride = strides[axis];
        offsets =
            Arrays.stream(offsets)
                .flatMap(at -> LongStream.range(0, size).map(j -> at + j * stride))
                .toArray();
      }
      assertThat(Footprint.overlapsItself(sizes, strides))
          .as("%s by %s", Arrays.toString(sizes), Arrays.toString(strides))
          .isEqualTo(Arrays.stream(offsets).distinct().count() < offsets.length);
      assertThat(Footprint.span(sizes, strides))
          .isEqualTo(Arrays.stream(offsets).max().orElse(-1) + 1);
    }
  }
}
