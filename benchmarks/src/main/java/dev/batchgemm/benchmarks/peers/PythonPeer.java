package dev.batchgemm.benchmarks.peers;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.batchgemm.benchmarks.harness.Contender;
import dev.batchgemm.benchmarks.harness.Pool;
import dev.batchgemm.benchmarks.harness.Threads;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/**
 * A Python library in a process of its own, which takes its turns like any contender. It times its
 * calls itself, so it is not charged for the pipe. The property {@code benchmarks.python} names the
 * interpreter.
 */
public final class PythonPeer {
  private static final Map<String, PythonPeer> STARTED = new HashMap<>();

  private final BufferedReader answers;
  private final PrintWriter questions;
  private final String version;

  private PythonPeer(String library) throws IOException {
    try (InputStream in = PythonPeer.class.getResourceAsStream("peer.py")) {
      String server = new String(Objects.requireNonNull(in).readAllBytes(), UTF_8);
      var python =
          new ProcessBuilder(System.getProperty("benchmarks.python", "python3"), "-c", server);
      python.environment().put("OMP_NUM_THREADS", Integer.toString(Threads.count()));
      Process process = python.redirectError(ProcessBuilder.Redirect.INHERIT).start();
      answers = process.inputReader(UTF_8);
      questions = new PrintWriter(process.outputWriter(UTF_8), true);
    }
    version = ask("version", library);
  }

  /**
   * Returns a contender, which is absent unless Python has NumPy and the library.
   *
   * @param library the package's name, such as {@code torch}
   * @param code runs once, with row-major NumPy copies of the float or double inputs in the list
   *     {@code x}, and defines {@code call()}, which returns the finished result
   * @param verify throws if the result, flattened in row-major order, is wrong
   */
  public static Contender contender(
      String name, String library, String code, List<INDArray> inputs, Consumer<INDArray> verify) {
    try {
      if (!STARTED.containsKey(library)) {
        STARTED.put(library, new PythonPeer(library));
      }
    } catch (IOException e) {
      return Contender.absent(name, "it needs Python (" + e.getMessage() + ")");
    }
    PythonPeer peer = Objects.requireNonNull(STARTED.get(library));
    if (peer.version.isEmpty()) {
      return Contender.absent(name, "-Dbenchmarks.python names no Python with " + library);
    }
    return Contender.selfTimed(name, () -> Double.parseDouble(peer.ask("call", name)))
        .checkedBy(once -> verify.accept(peer.firstResult(name, code, inputs, once)))
        .describedAs(library + " " + peer.version);
  }

  private INDArray firstResult(String name, String code, List<INDArray> inputs, Runnable call) {
    try {
      Path file = Files.createTempFile("peer", null);
      try {
        for (INDArray input : inputs) {
          try (INDArray dense = input.dup('c');
              FileChannel out = FileChannel.open(file, StandardOpenOption.WRITE)) {
            out.write(Pool.bytes(dense));
            String type = "f" + dense.dataType().width();
            ask("read", file.toString(), type, Arrays.toString(dense.shape()));
          }
        }
        ask("define", name, Files.writeString(file, code).toString());
        call.run();
        ask("write", name, file.toString());
        ByteBuffer bytes = ByteBuffer.wrap(Files.readAllBytes(file)).order(ByteOrder.nativeOrder());
        double[] result = new double[bytes.remaining() / Double.BYTES];
        bytes.asDoubleBuffer().get(result);
        return Nd4j.createFromArray(result);
      } finally {
        Files.delete(file);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private String ask(String... words) {
    questions.println(String.join("\t", words));
    return answers
        .lines()
        .findFirst()
        .orElseThrow(() -> new IllegalStateException("Python ended with the error above"));
  }
}
