import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;

/**
 * A folder of compiled units. One is current while its compiler, flags, source and headers are
 * unchanged.
 *
 * @param folder where they lie
 * @param compiler what makes them
 * @param flags those of every unit
 */
record ObjectFiles(Path folder, Compiler compiler, List<String> flags) {
  Path of(Unit unit) {
    return folder.resolve(unit.name() + ".o");
  }

  boolean isCurrent(Unit unit) throws IOException, NoSuchAlgorithmException {
    return Files.exists(of(unit))
        && Files.exists(stamp(unit))
        && Files.exists(dependencies(unit))
        && Files.readString(stamp(unit)).equals(state(unit));
  }

  /** Compiles a unit. The shortcuts are flags that change only how long that takes. */
  void compile(Unit unit, List<String> shortcuts)
      throws IOException, InterruptedException, NoSuchAlgorithmException {
    Files.deleteIfExists(stamp(unit));
    List<String> arguments = new ArrayList<>(shortcuts);
    arguments.addAll(arguments(unit));
    compiler.run(arguments);
    Files.writeString(stamp(unit), state(unit));
  }

  private List<String> arguments(Unit unit) {
    List<String> arguments = new ArrayList<>(flags);
    arguments.addAll(unit.flags());
    arguments.addAll(List.of("-MMD", "-MT", "unit", "-MF", dependencies(unit).toString()));
    arguments.addAll(List.of("-c", unit.source().toString(), "-o", of(unit).toString()));
    return arguments;
  }

  /** Digests the command, and each file that the unit read when it was last compiled. */
  private String state(Unit unit) throws IOException, NoSuchAlgorithmException {
    MessageDigest digest = MessageDigest.getInstance("SHA-256");
    digest.update(List.of(compiler, arguments(unit)).toString().getBytes(UTF_8));
    String rule = Files.readString(dependencies(unit)).replaceAll("^unit:|\\\\\\R", " ");
    for (String name : rule.trim().split("(?<!\\\\)\\s+")) {
      Path file = Path.of(name.replaceAll("\\\\([ #])", "$1").replace("$$", "$"));
      if (Files.exists(file)) {
        digest.update(Files.readAllBytes(file));
      }
    }
    return HexFormat.of().formatHex(digest.digest());
  }

  private Path stamp(Unit unit) {
    return folder.resolve(unit.name() + ".stamp");
  }

  private Path dependencies(Unit unit) {
    return folder.resolve(unit.name() + ".d");
  }
}
