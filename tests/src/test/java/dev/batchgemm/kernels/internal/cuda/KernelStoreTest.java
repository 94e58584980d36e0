package dev.batchgemm.kernels.internal.cuda;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Compiled kernels on disk. Each {@link KernelStore} is as a new process would find it. */
class KernelStoreTest {
  private final AtomicInteger compilations = new AtomicInteger();
  @TempDir Path folder;

  @Test
  void aSecondProcessCompilesOnlyWhatIsNew() {
    Stream.of("a", "b", "a", "b", "c").forEach(key -> load(folder.resolve("new"), 1000, key));
    assertThat(compilations).hasValue(3);
  }

  @ParameterizedTest
  @ValueSource(strings = {"empty", "short", "cut", "flipped", "swapped"})
  void aDamagedEntryCostsOneCompilation(String damage) throws IOException {
    load(folder, 1000, "b");
    byte[] other = Files.readAllBytes(files().get(0));
    Files.delete(files().get(0));
    load(folder, 1000, "a");
    byte[] bytes = Files.readAllBytes(files().get(0));
    Files.write(
        files().get(0),
        switch (damage) {
          case "empty" -> new byte[0];
          case "short" -> Arrays.copyOf(bytes, 9);
          case "cut" -> Arrays.copyOf(bytes, bytes.length - 1);
          case "flipped" -> ByteBuffer.wrap(bytes).put(40, (byte) 7).array();
          default -> other;
        });
    load(folder, 1000, "a");
    load(folder, 1000, "a");
    assertThat(compilations).hasValue(3);
  }

  @Test
  void aFolderThatCannotBeWrittenCostsCompilations() throws IOException {
    Path blocked = Files.createFile(folder.resolve("file")).resolve("kernels");
    load(blocked, 1000, "a");
    load(blocked, 1000, "a");
    assertThat(compilations).hasValue(2);
  }

  @Test
  void theLeastRecentlyUsedGoAndStrangersStay() throws IOException {
    load(folder, 300, "a");
    load(folder, 300, "b");
    Path stranger = Files.write(folder.resolve("notes.kernel"), new byte[5000]);
    for (Path file : files()) {
      Files.setLastModifiedTime(file, FileTime.fromMillis(1000));
    }
    Stream.of("a", "c", "a", "c").forEach(key -> load(folder, 300, key));
    assertThat(compilations).hasValue(3);
    assertThat(files()).hasSize(3).contains(stranger);
  }

  @Test
  void aSizeOfZeroWritesNothing() throws IOException {
    load(folder, 0, "a");
    assertThat(files()).isEmpty();
  }

  @Test
  void writersThatRaceAndTrimEachGetTheirOwnImage() throws IOException {
    IntStream.range(0, 4)
        .mapToObj(
            writer ->
                CompletableFuture.runAsync(
                    () ->
                        new Random(writer)
                            .ints(100, 0, 6)
                            .forEach(key -> load(folder, 400, "" + key)),
                    task -> new Thread(task).start()))
        .toList()
        .forEach(CompletableFuture::join);
    load(folder, 400, "z");
    assertThat(files()).hasSizeBetween(1, 3);
  }

  private void load(Path in, long most, String key) {
    byte[] image = key.repeat(100).getBytes(UTF_8);
    Supplier<byte[]> compiler =
        () -> {
          compilations.incrementAndGet();
          return image;
        };
    assertThat(new KernelStore(in, most).image(key, compiler)).isEqualTo(image);
  }

  private List<Path> files() throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.toList();
    }
  }
}
