package dev.batchgemm.kernels.internal.cpu;

import static dev.batchgemm.kernels.ElementType.FLOAT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.batchgemm.kernels.internal.batch.Operand;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.bytedeco.javacpp.LongPointer;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The addresses are only read, so they need not be memory. */
class AddressListTest {
  private static final String ENGINES = "dev.batchgemm.kernels.internal.cpu.CpuDevice#engines";
  private static final long FIRST = 1L << 40;
  private static final Operand LISTED = Operand.listed(64, 3);

  /** Less than a vector, vectors and a rest, and enough for several threads. */
  private static final int[] COUNTS = {3, 21, 200_003};

  private static long[] even(int count, long step) {
    return LongStream.range(0, count).map(p -> FIRST + p * step).toArray();
  }

  private static int[] places(int count) {
    return new int[] {0, 1, count / 3, count - count / 3, count - 1};
  }

  private static void scan(CpuEngine engine, long[] addresses, Consumer<AddressList> use) {
    try (LongPointer list = new LongPointer(addresses)) {
      use.accept(
          AddressList.scan(new CpuDevice(engine, () -> 3), list.address(), addresses.length));
    }
  }

  @ParameterizedTest
  @MethodSource(ENGINES)
  void onlyEvenStepsUpwardsBecomeStrides(CpuEngine engine) {
    for (int count : COUNTS) {
      scan(
          engine,
          even(count, 36),
          list ->
              assertThat(list.asStrided(LISTED, FLOAT)).isEqualTo(Operand.strided(FIRST, 1, 3, 9)));
      scan(
          engine,
          even(count, -36),
          list -> assertThat(list.asStrided(LISTED, FLOAT)).isEqualTo(LISTED));
    }
  }

  @ParameterizedTest
  @MethodSource(ENGINES)
  void oneStrayAddressIsFoundAnywhere(CpuEngine engine) {
    for (int count : COUNTS) {
      for (int p : places(count)) {
        for (long stray : new long[] {64, 2 * FIRST}) {
          long[] addresses = even(count, 36);
          addresses[p] = stray;
          scan(
              engine,
              addresses,
              list -> {
                assertThat(list.asStrided(LISTED, FLOAT)).isEqualTo(LISTED);
                assertThat(list.lowest()).isEqualTo(LongStream.of(addresses).min().orElseThrow());
                assertThat(list.highest()).isEqualTo(LongStream.of(addresses).max().orElseThrow());
              });
        }
      }
    }
  }

  @ParameterizedTest
  @MethodSource(ENGINES)
  void nullOrMisalignedAddressIsRefusedByItsPlace(CpuEngine engine) {
    for (int count : COUNTS) {
      for (int p : places(count)) {
        for (long bad : new long[] {0, FIRST + 2}) {
          long[] addresses = even(count, 36);
          addresses[p] = bad;
          assertThatIllegalArgumentException()
              .isThrownBy(() -> scan(engine, addresses, list -> list.check("A", 4)))
              .withMessageStartingWith("A[" + p + "] is at address");
        }
      }
    }
  }
}
