package dev.batchgemm.kernels.internal.einsum;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;

/**
 * An equation in NumPy's notation, checked as far as its text allows. A term is an array's
 * subscripts without spaces, with one {@link #ELLIPSIS} for the three dots.
 *
 * @param text the equation as it was given
 * @param operands the term of each operand
 * @param result the term of the result, also where the text leaves it implicit
 */
public record Equation(String text, List<String> operands, String result) {
  static final char ELLIPSIS = '.';

  /** A message quotes no more of an equation than this. */
  private static final int QUOTED = 200;

  /** Reads an equation, or throws an {@link IllegalArgumentException} that says what is wrong. */
  public static Equation parse(String text) {
    requireNonNull(text, "The equation is null; expected one such as \"bij,bjk->bik\"");
    int arrow = text.indexOf("->");
    int end = arrow < 0 ? text.length() : arrow;
    List<String> operands = new ArrayList<>();
    int[] uses = new int[Byte.MAX_VALUE];
    for (int from = 0; from <= end; ) {
      int comma = text.indexOf(',', from);
      int to = comma < 0 ? end : Math.min(comma, end);
      String term = term(text, from, to);
      for (int i = 0; i < term.length(); i++) {
        uses[term.charAt(i)]++;
      }
      operands.add(term);
      from = to + 1;
    }
    String result = arrow < 0 ? implicitResult(uses) : term(text, arrow + 2, text.length());
    for (int i = 0; i < result.length(); i++) {
      char index = result.charAt(i);
      if (result.indexOf(index) < i) {
        throw refusal(text, "index '%c' is in the result twice; expected it once", index);
      }
      if (index != ELLIPSIS && uses[index] == 0) {
        throw refusal(text, "index '%c' is only in the result; expected it in an operand", index);
      }
    }
    return new Equation(text, List.copyOf(operands), result);
  }

  /** Refuses any other number of operands than there are terms. */
  public void checkOperandCount(int count) {
    if (count != operands.size()) {
      throw refusal(
          text,
          "the number of operands is %d; expected %d, one for each term",
          count,
          operands.size());
    }
  }

  /** Returns the exception for something that is wrong with an equation, or does not fit it. */
  @SuppressWarnings("AnnotateFormatMethod") // The annotation is not on the class path.
  static IllegalArgumentException refusal(String text, String format, Object... arguments) {
    String quoted = text.length() > QUOTED ? text.substring(0, QUOTED) + " and so on" : text;
    return new IllegalArgumentException("In \"" + quoted + "\", " + format.formatted(arguments));
  }

  private static String term(String text, int from, int to) {
    StringBuilder term = new StringBuilder();
    int at = from;
    while (at < to) {
      char next = text.charAt(at);
      if (text.startsWith("...", at)) {
        if (term.indexOf(String.valueOf(ELLIPSIS)) >= 0) {
          throw refusal(text, "a term has a second '...' at position %d; expected only one", at);
        }
        term.append(ELLIPSIS);
        at += 2;
      } else if ((next >= 'a' && next <= 'z') || (next >= 'A' && next <= 'Z')) {
        term.append(next);
      } else if (next != ' ') {
        throw refusal(
            text,
            "position %d holds '%s'; expected letters from a to z or A to Z, spaces and '...',"
                + " with commas between the operands and one '->' before the result",
            at,
            Character.toString(text.codePointAt(at)));
      }
      at++;
    }
    return term.toString();
  }

  /** The ellipsis, and then the indices that occur once, capitals first. */
  private static String implicitResult(int[] uses) {
    StringBuilder result = new StringBuilder().append(ELLIPSIS);
    for (char index = 'A'; index <= 'z'; index++) {
      if (uses[index] == 1) {
        result.append(index);
      }
    }
    return result.toString();
  }
}
