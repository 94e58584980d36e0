package dev.batchgemm.layers.internal.attention;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.FutureTask;
import java.util.stream.Stream;
import org.bytedeco.javacpp.Pointer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.ops.DynamicCustomOp;
import org.nd4j.linalg.factory.Nd4j;

/** What threads keep, in a JVM whose heap does not move and that does nothing else. */
class AttentionMemoryTest {
  private static final int IDLE_THREADS = 24;

  @Test
  @EnabledOnOs(OS.LINUX)
  void idleAndEndedThreadsKeepNothingLarge() throws Exception {
    Process jvm =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-Xms128m",
                "-Xmx128m",
                "-XX:+AlwaysPreTouch",
                "-Dorg.bytedeco.javacpp.maxphysicalbytes=4G",
                "-cp",
                System.getProperty("java.class.path"),
                getClass().getName())
            .redirectErrorStream(true)
            .start();
    String output = new String(jvm.getInputStream().readAllBytes(), UTF_8);
    assertThat(jvm.waitFor()).as(output).isZero();
  }

  public static void main(String[] arguments) throws Exception {
    INDArray request = Nd4j.ones(DataType.FLOAT, 16, 16, 128);
    eachOnANewThread(request, 100);
    long start = Pointer.physicalBytes();
    eachOnANewThread(request, 400);
    assertThat(Pointer.physicalBytes() - start).isLessThan(20 << 20);

    // Its scores take 16 MB.
    INDArray longSequence = Nd4j.ones(DataType.FLOAT, 1, 4, 2048);
    ExecutorService pool = Executors.newFixedThreadPool(IDLE_THREADS);
    try {
      var tasks =
          Stream.generate(() -> Executors.callable(() -> attend(longSequence))).limit(IDLE_THREADS);
      for (var task : pool.invokeAll(tasks.toList())) {
        task.get();
      }
      assertThat(Pointer.physicalBytes() - start).isLessThan(100 << 20);
    } finally {
      pool.shutdown();
    }
  }

  private static void eachOnANewThread(INDArray x, int requests) throws Exception {
    for (int i = 0; i < requests; i++) {
      FutureTask<Object> task = new FutureTask<>(Executors.callable(() -> attend(x)));
      new Thread(task).start();
      task.get();
    }
  }

  private static void attend(INDArray ones) {
    var op = DynamicCustomOp.builder("dot_product_attention").addInputs(ones, ones, ones);
    try (INDArray output = Nd4j.exec(op.addIntegerArguments(1, 0).build())[0]) {
      assertThat(output.getFloat(0)).isEqualTo(1);
    }
  }
}
