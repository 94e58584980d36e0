package dev.batchgemm.kernels.internal.einsum;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The notation, and what a user is told about a mistake. */
class EquationTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          ak,kB               | 2x4 4x3     | 3x2
          zZaA                | 1x2x3x4     | 4x2x3x1
          i...k,k...j->i...j  | 2x5x3 3x4   | 2x5x4
          i...,...j           | 2x5x1 6x3   | 5x6x2x3
          ...ij , ...j -> ...i| 2x1x4x5 3x5 | 2x3x4
          ik,jk->ij           | 2x1 4x3     | 2x4
          i,i->i              | 1 0         | 0
          i->...i             | 3           | 3
          i...->i             | 3           | 3
          ii...               | 3x3x7       | 7
          i,                  | 3 -         | 3
          ,->                 | - -         | -
          ''                  | -           | -
          """)
  void theResultHasNumPysShape(String equation, String operands, String result) {
    assertThat(subscripts(equation, operands).resultShape()).isEqualTo(shapes(result).get(0));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          ij,k,jl   | 2x3 5 4x2   | index 'j' has size 3 in operand 0 of shape [2, 3] and size 4 in operand 2
          i,i,i     | 1 3 4       | index 'i' has size 3 in operand 1 of shape [3] and size 4 in operand 2
          ...,...i  | 2x7 3x7x4   | axis -2 of '...' has size 2 in operand 0 of shape [2, 7] and size 3 in operand 1
          ii        | 3x1         | index 'i' is repeated in operand 0 of shape [3, 1] with sizes 3 and 1
          ij        | 3           | operand 0 of shape [3] has rank 1; expected 2
          i...j     | 3           | has rank 1; expected at least 2, for its term 'i...j'
          ...i->i   | 1x3         | expected '...' in the result
          i,j       | 3           | the number of operands is 1; expected 2
          i->j      | 3           | index 'j' is only in the result
          i->ii     | 3           | index 'i' is in the result twice
          i1        | 3x3         | position 1 holds '1'
          i..       | 3           | position 1 holds '.'
          i....     | 3           | position 4 holds '.'
          ...i...   | 3           | a second '...' at position 4
          i- >i     | 3           | position 1 holds '-'
          i->i->i   | 3           | position 4 holds '-'
          i->i,i    | 3           | position 4 holds ','
          é         | 3           | position 0 holds 'é'
          a,b,c     | 9999999 9999999 9999999 | expected at most 32 axes and 2^56 elements
          """)
  void aMistakeIsNamed(String equation, String operands, String message) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> subscripts(equation, operands))
        .withMessageContainingAll('"' + equation + '"', message);
  }

  static Subscripts subscripts(String equation, String operands) {
    return new Subscripts(Equation.parse(equation), shapes(operands));
  }

  /** Reads shapes such as "2x3 - 4", in which the dash is a scalar. */
  static List<long[]> shapes(String text) {
    return Arrays.stream(text.split(" "))
        .map(shape -> shape.equals("-") ? new String[0] : shape.split("x"))
        .map(sizes -> Arrays.stream(sizes).mapToLong(Long::parseLong).toArray())
        .toList();
  }
}
