package dev.batchgemm.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.InstanceOfAssertFactories.STRING;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.batchgemm.backend.internal.OpDispatcher;
import dev.batchgemm.kernels.Op;
import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.cpu.CpuSettings;
import dev.batchgemm.tests.programs.Probe;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a new JVM says and does under each setting, and when something is missing. */
class StartUpTest {
  @TempDir Path folder;

  @Test
  void oneLineSaysWhatIsActive() throws Exception {
    String engine = CpuDevice.engines().get(CpuDevice.engines().size() - 1).label();
    Jvm.Output output = new Jvm(folder).withVariable("OMP_NUM_THREADS", "1").run(Probe.class);
    assertThat(output.startUpLines())
        .singleElement(STRING)
        .contains(engine, engine.equals("java") ? "ND4J keeps" : "are accelerated", "matmul");
    assertThat(output.lines()).contains("engine " + engine, "accelerated true", "threaded false");
    assertThat(output.warnings()).hasSize(engine.equals("java") ? 1 : 0);
  }

  @Test
  void callerThatOpenMpHasPinnedStillGetsThreads() throws Exception {
    assumeTrue(CpuSettings.threads() > 1 && CpuDevice.engines().size() > 1);
    Jvm.Output output = new Jvm(folder).withVariable("OMP_PROC_BIND", "true").run(Probe.class);
    assertThat(output.lines()).contains("threaded true");
  }

  @Test
  void theSwitchLeavesStockCallsAlone() throws Exception {
    Jvm.Output output = new Jvm(folder).with("-Dbatchgemm.accelerate=false").run(Probe.class);
    assertThat(output.startUpLines()).singleElement(STRING).contains("INFO", "left alone", "false");
    assertThat(output.lines()).contains("accelerated false");
  }

  @Test
  void anotherVersionOfNd4jIsNamedAndLeftAlone() throws Exception {
    Jvm.Output output =
        new Jvm(folder)
            .withResource("META-INF/maven/org.nd4j/nd4j-api/pom.properties", "version=1.0.0-M3")
            .run(Probe.class);
    assertThat(output.startUpLines())
        .singleElement(STRING)
        .contains("WARN", "1.0.0-M3", "left alone");
    assertThat(output.lines()).contains("accelerated false");
  }

  @Test
  void aLostServiceFileGivesOneWarningOnHowToMergeIt() throws Exception {
    Jvm.Output output =
        new Jvm(folder)
            .repacking(OpDispatcher.class, "backend.jar", "META-INF/services")
            .run(Probe.class, "graph");
    assertThat(output.warnings())
        .filteredOn(line -> !line.contains("native kernels"))
        .singleElement(STRING)
        .contains(
            "META-INF/services/org.nd4j.linalg.factory.Nd4jBackend", "ServicesResourceTransformer");
    assertThat(output.lines())
        .contains("accelerated false")
        .anyMatch(line -> line.startsWith("SameDiff cannot run BatchGemm's op"));
  }

  @Test
  void aMissingNativeLibraryGivesOneWarning() throws Exception {
    fallsBackToJava(new Jvm(folder).repacking(Op.class, "kernels.jar", "jniNativeKernels"));
  }

  /** A file stands where our library's folder would go, which stops even the superuser. */
  @Test
  void aCacheFolderThatCannotBeWrittenGivesOneWarning() throws Exception {
    Path cache = Files.createDirectory(folder.resolve("cache"));

    Files.createFile(cache.resolve("blocked.jar"));
    fallsBackToJava(
        new Jvm(folder)
            .repacking(Op.class, "blocked.jar", "nothing is dropped")
            .with("-Dorg.bytedeco.javacpp.cachedir=" + cache));
  }

  private static void fallsBackToJava(Jvm jvm) throws Exception {
    Jvm.Output output = jvm.run(Probe.class);
    assertThat(output.warnings()).singleElement(STRING).contains("native kernels", "cache folder");
    assertThat(output.lines()).contains("engine java", "accelerated true");
    assertThat(output.startUpLines())
        .singleElement(STRING)
        .contains("ND4J keeps its own products")
        .doesNotContain("accelerated");
  }
}
