package dev.batchgemm.kernels.internal.cuda;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/**
 * How a Java record becomes the {@code Arguments} of a kernel, and the check that the two agree.
 *
 * <p>Every field is made of 64-bit words. A {@code long} is an {@code Index} or a pointer, a {@code
 * double} is a {@code double}, a {@code long[]} is an array of its {@link Length}, and a record is
 * a struct. The C++ has the same fields in the same order, with names in snake case; if it does
 * not, the kernel does not compile.
 */
public final class ArgumentLayout {
  /** The length of an array in the kernel. A shorter one is filled up with zeros. */
  @Retention(RetentionPolicy.RUNTIME)
  @Target(ElementType.FIELD)
  public @interface Length {
    /** Returns the number of words. */
    int value();
  }

  private static final Map<Class<?>, ArgumentLayout> KNOWN = new ConcurrentHashMap<>();

  /** A number or an array, and the fields that lead to it. */
  private record Leaf(String name, List<Field> path, int words) {}

  private final List<Leaf> leaves = new ArrayList<>();
  private final int words;

  private ArgumentLayout(Class<?> type) {
    add(type, "", List.of());
    words = leaves.stream().mapToInt(Leaf::words).sum();
  }

  static ArgumentLayout of(Class<?> type) {
    return KNOWN.computeIfAbsent(type, ArgumentLayout::new);
  }

  int words() {
    return words;
  }

  /** Returns the words of a record. */
  long[] pack(Object arguments) {
    long[] packed = new long[words];
    int at = 0;
    for (Leaf leaf : leaves) {
      Object value = value(leaf, arguments);
      if (value instanceof long[] array) {
        if (array.length > leaf.words) {
          throw new IllegalArgumentException(
              leaf.name + " has " + array.length + " words; expected at most " + leaf.words);
        }
        System.arraycopy(array, 0, packed, at, array.length);
      } else {
        packed[at] = value instanceof Double real ? Double.doubleToRawLongBits(real) : (Long) value;
      }
      at += leaf.words;
    }
    return packed;
  }

  /** Returns C++ that compiles only if the struct has these fields. NVRTC has no offsetof. */
  String assertions() {
    StringBuilder text = new StringBuilder("namespace batchgemm::layout_check {\n");
    text.append("constexpr Arguments x{};\n");
    text.append(assertion("sizeof(x) == " + words * Long.BYTES, "its size"));
    String previous = null;
    for (Leaf leaf : leaves) {
      String field = "x" + leaf.name;
      boolean real = leaf.path.get(leaf.path.size() - 1).getType() == double.class;
      String holds =
          "sizeof(%s) == %s && is_real(&%s) == %s"
                  .formatted(field, leaf.words * Long.BYTES, field, real)
              + (previous == null ? "" : " && precedes(&" + previous + ", &" + field + ")");
      text.append(assertion(holds, leaf.name.substring(1)));
      previous = field;
    }
    return text + "}\n";
  }

  private static String assertion(String holds, String what) {
    return "static_assert(" + holds + ", \"Arguments differs from Java in " + what + "\");\n";
  }

  private void add(Class<?> type, String prefix, List<Field> path) {
    for (Field field : type.getDeclaredFields()) {
      if (Modifier.isStatic(field.getModifiers())) {
        continue;
      }
      field.setAccessible(true);
      String name =
          prefix + "." + field.getName().replaceAll("[A-Z]", "_$0").toLowerCase(Locale.ROOT);
      List<Field> longer = Stream.concat(path.stream(), Stream.of(field)).toList();
      Length length = field.getAnnotation(Length.class);
      if (field.getType() == long.class || field.getType() == double.class) {
        leaves.add(new Leaf(name, longer, 1));
      } else if (field.getType() == long[].class && length != null) {
        leaves.add(new Leaf(name, longer, length.value()));
      } else if (field.getType().isPrimitive() || field.getType().isArray()) {
        throw new IllegalArgumentException(
            field + " cannot go to a kernel; expected long, double, @Length long[] or a record");
      } else {
        add(field.getType(), name, longer);
      }
    }
  }

  private static Object value(Leaf leaf, Object arguments) {
    Object value = arguments;
    try {
      for (Field field : leaf.path) {
        value = field.get(value);
      }
    } catch (IllegalAccessException e) {
      throw new LinkageError(leaf.name + " cannot be read", e);
    }
    return value;
  }
}
