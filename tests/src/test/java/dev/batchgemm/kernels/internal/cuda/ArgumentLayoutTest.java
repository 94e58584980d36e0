package dev.batchgemm.kernels.internal.cuda;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A kernel compiles only if its struct is the Java record. */
class ArgumentLayoutTest {
  record Swapped(long places, double scaledBy, long out, DeviceAxes axes) {}

  record Mistyped(long out, long scaledBy, long places, DeviceAxes axes) {}

  record Truncated(long out, double scaledBy, long places) {}

  record Narrow(int out) {}

  @Test
  void aRecordThatAgreesReachesTheKernel() {
    assertThat(new EmulatedGpu().device().prepare(new Fill(1))).isNull();
  }

  @ParameterizedTest
  @ValueSource(classes = {Swapped.class, Mistyped.class, Truncated.class})
  void aRecordThatDiffersDoesNotCompile(Class<?> arguments) {
    assertThatThrownBy(() -> Emulator.specialised(new Fill(1).source(arguments)))
        .hasMessageContaining("Arguments differs from Java");
  }

  @Test
  void aFieldThatIsNoWordIsRefused() {
    assertThatThrownBy(() -> ArgumentLayout.of(Narrow.class)).hasMessageContaining("expected long");
  }
}
