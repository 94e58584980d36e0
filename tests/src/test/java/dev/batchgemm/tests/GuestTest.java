package dev.batchgemm.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.InstanceOfAssertFactories.STRING;

import dev.batchgemm.backend.internal.OpDispatcher;
import dev.batchgemm.backend.internal.OpHandler;
import dev.batchgemm.kernels.Op;
import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.ops.BatchGemm;
import dev.batchgemm.tests.programs.DroppedResults;
import dev.batchgemm.tests.programs.InChildLoader;
import dev.batchgemm.tests.programs.LittleRoom;
import dev.batchgemm.tests.programs.StockOnly;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** A service that works goes on working, and is not disturbed, when our jars are added. */
class GuestTest {
  @TempDir Path folder;

  @Test
  void applicationsBelowNd4jsClassLoaderRunOnTheNativeKernels() throws Exception {
    Object[] ours =
        Stream.of(Op.class, BatchGemm.class, OpDispatcher.class, getClass())
            .map(Jvm::home)
            .toArray();
    Jvm.Output output =
        new Jvm(folder)
            .without(Op.class, BatchGemm.class, OpDispatcher.class)
            .run(InChildLoader.class, ours);
    String engine = CpuDevice.engines().get(CpuDevice.engines().size() - 1).label();
    assertThat(output.lines()).filteredOn(("engine " + engine)::equals).hasSize(2);
    assertThat(output.startUpLines()).singleElement(STRING).contains(engine);
  }

  @Test
  void aMissingJarOfOursLeavesPlainNd4jAndOneWarning() throws Exception {
    leavesPlainNd4j(
        new Jvm(folder).without(Op.class).run(StockOnly.class), "dev/batchgemm/kernels");
  }

  @Test
  void aHandlerThatCannotBeCreatedLeavesPlainNd4jAndOneWarning() throws Exception {
    Jvm jvm =
        new Jvm(folder).withResource("META-INF/services/" + OpHandler.class.getName(), "no.Such");
    leavesPlainNd4j(jvm.run(StockOnly.class), "no.Such");
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void onOneGivenCoreDroppedResultsStayBoundedWithoutAFullCollection() throws Exception {
    Jvm.Output output =
        new Jvm(folder)
            .with("-XX:-UseSerialGC", "-XX:+UseG1GC", "-Xmx1g", "-Xmn48m", "-Xlog:gc")
            .with("-XX:ActiveProcessorCount=1")
            .withVariable("OMP_NUM_THREADS", "")
            .run(DroppedResults.class, CpuDevice.engines().size() > 1 ? 3000 : 800);
    assertThat(output.lines()).contains("threaded false").noneMatch(line -> line.contains("Full"));
    // ND4J gives OpenBLAS a thread for each of the machine's cores.
    if (CpuDevice.engines().size() > 1
        && output.lines().stream().noneMatch(line -> line.endsWith("OpenMP BLAS: 1"))) {
      assertThat(output.lines()).contains("openblas false");
    }
    // The documented bound is 128 MB and two young generations; the heap itself grows by one.
    assertThat(growth(output)).isLessThan(128 + 3 * 48 + 100);
  }

  /** The young generation is too large to be filled before the limit is reached. */
  @Test
  @EnabledOnOs(OS.LINUX)
  void nearTheLimitWorkspacesStillTakeResultsAndDroppedOnesAreCollected() throws Exception {
    Jvm.Output output =
        new Jvm(folder)
            .with("-Xmx1g", "-Xmn200m", "-Xms300m", "-XX:+AlwaysPreTouch")
            .with("-Dorg.bytedeco.javacpp.maxphysicalbytes=900M")
            .run(LittleRoom.class);
    assertThat(growth(output)).isLessThan(230);
  }

  static void leavesPlainNd4j(Jvm.Output output, String reason) {
    assertThat(output.lines()).contains("sum 54", "on NativeOpExecutioner");
    assertThat(output.lines())
        .filteredOn(line -> line.contains("WARN") && line.contains("BatchGemm"))
        .singleElement(STRING)
        .contains("ND4J runs without BatchGemm", reason);
    assertThat(output.startUpLines()).isEmpty();
  }

  private static int growth(Jvm.Output output) {
    return output.lines().stream()
        .filter(line -> line.startsWith("growth "))
        .mapToInt(line -> Integer.parseInt(line.substring("growth ".length())))
        .findFirst()
        .orElseThrow();
  }
}
