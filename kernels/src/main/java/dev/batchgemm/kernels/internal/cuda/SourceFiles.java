package dev.batchgemm.kernels.internal.cuda;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The CUDA source that ships in the jar, with the headers that it shares with the CPU. Paths count
 * from {@code dev/batchgemm/kernels/internal/}.
 */
public final class SourceFiles {
  private static final String ROOT = "/dev/batchgemm/kernels/internal/";
  private static final Pattern INCLUDE = Pattern.compile("#include \"(.+?)\".*");

  private SourceFiles() {}

  /**
   * Returns a file with each header in the place of its first {@code #include}, whatever condition
   * stands around that. A header is looked for beside its user and then from the root. One that is
   * not in the jar, such as the CPU's own, stays an {@code #include}.
   */
  public static String expand(String file) {
    StringBuilder text = new StringBuilder();
    append(file, new HashSet<>(), text);
    return text.toString();
  }

  /** Returns whether a file is there. */
  public static boolean exists(String file) {
    return SourceFiles.class.getResource(ROOT + file) != null;
  }

  /** Returns a file as it is. */
  public static String read(String file) {
    try (InputStream in = SourceFiles.class.getResourceAsStream(ROOT + file)) {
      byte[] text = Objects.requireNonNull(in, file + " is missing from the jar").readAllBytes();
      return new String(text, StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void append(String file, Set<String> seen, StringBuilder text) {
    if (!seen.add(file)) {
      return;
    }
    List<String> lines = read(file).lines().toList();
    text.append("#line 1 \"" + file + "\"\n");
    for (int i = 0; i < lines.size(); i++) {
      String line = lines.get(i);
      Matcher include = INCLUDE.matcher(line);
      String header = include.matches() ? find(include.group(1), file) : null;
      if (header != null) {
        append(header, seen, text);
        text.append("#line " + (i + 2) + " \"" + file + "\"\n");
      } else {
        text.append(line.equals("#pragma once") ? "" : line).append('\n');
      }
    }
  }

  private static @Nullable String find(String header, String user) {
    String beside = user.substring(0, user.lastIndexOf('/') + 1) + header;
    return exists(beside) ? beside : exists(header) ? header : null;
  }
}
