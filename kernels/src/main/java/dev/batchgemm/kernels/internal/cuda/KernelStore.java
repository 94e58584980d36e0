package dev.batchgemm.kernels.internal.cuda;

import java.io.IOException;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Compiled kernels on disk, in a folder that any number of processes may share. An entry appears
 * whole or not at all, and carries a checksum. Whatever goes wrong costs only a compilation.
 *
 * @param folder where the entries are
 * @param mostBytes their total size, beyond which the least recently used go; 0 keeps none
 */
record KernelStore(Path folder, long mostBytes) {
  static final String FOLDER = "batchgemm.cuda.cacheFolder";
  static final String MEGABYTES = "batchgemm.cuda.cacheMegabytes";

  private static final Logger LOG = LoggerFactory.getLogger(KernelStore.class);
  private static final AtomicBoolean WARNED = new AtomicBoolean();

  /** Some thousands of kernels. */
  private static final int DEFAULT_MEGABYTES = 256;

  private static final int DIGEST_BYTES = 32;

  /** Entries, and what a writer that died has left. Nothing else in the folder is touched. */
  private static final Pattern OURS = Pattern.compile("[0-9a-f]{64}(\\.kernel|-[0-9]+\\.part)");

  private record Entry(Path file, long bytes, FileTime used) {}

  static KernelStore fromProperties() {
    long most = (long) CudaSettings.property(MEGABYTES, DEFAULT_MEGABYTES, Integer.MAX_VALUE) << 20;
    String given = System.getProperty(FOLDER);
    try {
      Path home = Path.of(System.getProperty("user.home"), ".cache", "batchgemm", "kernels");
      return new KernelStore(given == null ? home : Path.of(given), most);
    } catch (InvalidPathException e) {
      warnOnce(e.getInput(), e);
      return new KernelStore(Path.of(""), 0);
    }
  }

  /** Returns the image for a key that holds all that it depends on, compiling it if need be. */
  byte[] image(String key, Supplier<byte[]> compiler) {
    if (mostBytes == 0) {
      return compiler.get();
    }
    byte[] id = digest(key.getBytes(StandardCharsets.UTF_8), new byte[0]);
    String name = String.format("%064x", new BigInteger(1, id));
    Path file = folder.resolve(name + ".kernel");
    byte[] image = read(file, id);
    if (image == null) {
      image = compiler.get();
      try {
        Path part = Files.createTempFile(Files.createDirectories(folder), name + "-", ".part");
        Files.write(
            part,
            ByteBuffer.allocate(DIGEST_BYTES + image.length)
                .put(digest(id, image))
                .put(image)
                .array());
        Files.move(part, file, StandardCopyOption.ATOMIC_MOVE);
        trim();
      } catch (IOException e) {
        warnOnce(folder.toString(), e);
      }
    }
    return image;
  }

  private static byte @Nullable [] read(Path file, byte[] id) {
    byte[] stored;
    try {
      stored = Files.readAllBytes(file);
    } catch (IOException absent) {
      return null;
    }
    byte[] image = Arrays.copyOfRange(stored, Math.min(DIGEST_BYTES, stored.length), stored.length);
    if (!Arrays.equals(digest(id, image), Arrays.copyOf(stored, DIGEST_BYTES))) {
      return null;
    }
    try {
      Files.setLastModifiedTime(file, FileTime.fromMillis(System.currentTimeMillis()));
    } catch (IOException e) {
      LOG.debug("{} cannot be marked as used", file, e);
    }
    return image;
  }

  private void trim() throws IOException {
    List<Entry> entries = new ArrayList<>();
    try (DirectoryStream<Path> files =
        Files.newDirectoryStream(
            folder, file -> OURS.matcher(file.getFileName().toString()).matches())) {
      for (Path file : files) {
        try {
          BasicFileAttributes found = Files.readAttributes(file, BasicFileAttributes.class);
          entries.add(new Entry(file, found.size(), found.lastModifiedTime()));
        } catch (NoSuchFileException e) {
          LOG.trace("Another process has taken {} away", file);
        }
      }
    } catch (DirectoryIteratorException e) {
      throw new IOException(e);
    }
    entries.sort(Comparator.comparing(Entry::used).reversed());
    long kept = 0;
    for (Entry entry : entries) {
      kept += entry.bytes;
      if (kept > mostBytes) {
        Files.deleteIfExists(entry.file);
      }
    }
  }

  private static byte[] digest(byte[] first, byte[] second) {
    try {
      MessageDigest sha = MessageDigest.getInstance("SHA-256");
      sha.update(first);
      return sha.digest(second);
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError("Every Java has SHA-256", e);
    }
  }

  private static void warnOnce(String folder, Exception cause) {
    if (!WARNED.getAndSet(true)) {
      LOG.warn(
          "Compiled kernels cannot be kept in {}, so each process compiles its own. Set {} to another folder. {}",
          folder,
          FOLDER,
          cause.toString());
    }
  }
}
