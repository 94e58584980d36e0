package dev.batchgemm.tests;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.DataInputStream;
import java.io.IOException;
import java.util.List;
import java.util.ServiceLoader;
import org.junit.jupiter.api.Test;
import org.nd4j.linalg.factory.Nd4jBackend;

/** What can be shown of an older Java without one; {@link StartOnJava11} has the real thing. */
class ClassFileVersionTest {
  @Test
  void theClassesThatNd4jLoadsNeedNoNewerJavaThanItsOwn() throws IOException {
    List<? extends Class<?>> ours =
        ServiceLoader.load(Nd4jBackend.class).stream()
            .map(ServiceLoader.Provider::type)
            .filter(type -> type.getName().startsWith("dev.batchgemm."))
            .toList();
    assertThat(ours).hasSize(2);
    for (Class<?> backend : ours) {
      for (Class<?> type = backend; type != Nd4jBackend.class; type = type.getSuperclass()) {
        assertThat(version(type))
            .as(type.getName())
            .isLessThanOrEqualTo(version(Nd4jBackend.class));
        assertThat(type.getInterfaces()).isEmpty();
        assertThat(type.getNestMembers()).containsExactly(type);
      }
    }
  }

  private static int version(Class<?> type) throws IOException {
    try (var in = new DataInputStream(type.getResourceAsStream(type.getSimpleName() + ".class"))) {
      // The magic number and the minor version come first.
      in.skipNBytes(6);
      return in.readUnsignedShort();
    }
  }
}
