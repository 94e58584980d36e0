/**
 * Prints its arguments. A quiet Maven shows nothing but the output of the programs that it runs.
 */
public final class Announce {
  private Announce() {}

  public static void main(String[] words) {
    System.out.println(String.join(" ", words));
  }
}
