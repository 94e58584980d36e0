package dev.batchgemm.kernels.internal.einsum;

import dev.batchgemm.kernels.ElementType;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** Breaks a contraction into steps that an engine can run. */
final class Tree {
  /** An operand may be copied if it has at most so many elements, and each is used so often. */
  private static final double SMALL_OPERAND = 1 << 14;

  private static final double LEAST_USES = 256;

  private final Contraction contraction;
  private final boolean copies;
  private final ElementType working;
  private final IndexSet result;
  private final List<Node> steps = new ArrayList<>();

  private Tree(Contraction contraction, boolean copies) {
    this.copies = copies;
    this.contraction = contraction;
    this.working = contraction.workingType();
    this.result = contraction.indicesOf(contraction.operands());
  }

  /**
   * Returns the trees that are worth a closer look. Each lists the nodes that are computed, each
   * after its inputs. The last is the result.
   */
  static List<List<Node>> candidates(Contraction contraction) {
    IndexSet result = contraction.indicesOf(contraction.operands());
    List<Node> operands = new ArrayList<>();
    IndexSet seen = IndexSet.NONE;
    IndexSet needed = result;
    for (int x = 0; x < contraction.operands() && !contraction.isZero(); x++) {
      IndexSet own = contraction.indicesOf(x);
      operands.add(new Node(own, contraction.type(), x, List.of()));
      needed = needed.or(seen.and(own));
      seen = seen.or(own);
    }
    // One product rounds once, and so needs no wider type, unless it sums along several axes.
    boolean isOneStep = operands.size() <= 2 && seen.without(needed).count() == 0;
    boolean isWide = contraction.workingType() == contraction.type();
    if (isOneStep && (isWide || seen.without(result).count() <= 1)) {
      return isWide
          ? variants(contraction, tree -> tree.finish(tree.linedUp(result, operands)))
          : List.of(new Tree(contraction, false).finish(operands));
    }
    List<IndexSet> factors = operands.stream().map(x -> x.indices).map(needed::and).toList();
    return PairOrder.candidates(contraction, factors).stream()
        .flatMap(
            pairs -> variants(contraction, tree -> tree.grow(operands, factors, pairs)).stream())
        .toList();
  }

  /** Returns a tree without copies of small operands and, if it could have any, with them. */
  private static List<List<Node>> variants(
      Contraction contraction, Function<Tree, List<Node>> make) {
    List<Node> plain = make.apply(new Tree(contraction, false));
    List<Node> copying = make.apply(new Tree(contraction, true));
    return copying.size() > plain.size() ? List.of(plain, copying) : List.of(plain);
  }

  /** Strides can say any sum, but a copy in another order may join its axes into one long k. */
  private List<Node> linedUp(IndexSet kept, List<Node> inputs) {
    IndexSet loops = inputs.stream().map(x -> x.indices).reduce(kept, IndexSet::or);
    List<Node> lined = new ArrayList<>();
    for (Node input : inputs) {
      double size = contraction.size(input.indices);
      boolean pays =
          loops.without(kept).count() > 1
              && size <= SMALL_OPERAND
              && contraction.size(loops) >= size * LEAST_USES;
      lined.add(
          copies && pays && !input.isTemporary() ? add(input.indices, List.of(input)) : input);
    }
    return lined;
  }

  private List<Node> grow(List<Node> operands, List<IndexSet> factors, List<PairOrder.Pair> pairs) {
    List<Node> products = new ArrayList<>();
    for (PairOrder.Pair pair : pairs) {
      List<Node> inputs = new ArrayList<>();
      for (int x : new int[] {pair.left(), pair.right()}) {
        int product = x - operands.size();
        inputs.add(product < 0 ? factor(operands.get(x), factors.get(x)) : products.get(product));
      }
      products.add(add(pair.kept(), linedUp(pair.kept(), inputs)));
    }
    Node last =
        products.isEmpty()
            ? factor(operands.get(0), factors.get(0))
            : products.get(products.size() - 1);
    if (last.isTemporary() && working == contraction.type() && last.indices.equals(result)) {
      steps.remove(steps.size() - 1);
      return finish(last.inputs);
    }
    return finish(List.of(last));
  }

  /** Returns an operand in the working type, summed over the indices that only it has. */
  private Node factor(Node operand, IndexSet kept) {
    Node wide = operand.type == working ? operand : add(operand.indices, List.of(operand));
    int[] summed = operand.indices.without(kept).toArray();
    if (summed.length == 0) {
      return wide;
    }
    // A sum is a product with ones, which lie along the fastest of the summed axes.
    int fastest = summed[0];
    for (int index : summed) {
      if (contraction.stride(operand.array, index) < contraction.stride(operand.array, fastest)) {
        fastest = index;
      }
    }
    return add(kept, List.of(wide, add(IndexSet.NONE.with(fastest), List.of())));
  }

  private Node add(IndexSet indices, List<Node> inputs) {
    if (contraction.size(indices) > Contraction.MOST_ELEMENTS) {
      throw new IllegalArgumentException(
          "The best order found needs an intermediate result of %.3g elements; expected at most 2^56"
              .formatted(contraction.size(indices)));
    }
    Node node = new Node(indices, working, Node.TEMPORARY, inputs);
    steps.add(node);
    return node;
  }

  private List<Node> finish(List<Node> inputs) {
    steps.add(new Node(result, contraction.type(), contraction.operands(), inputs));
    return steps;
  }
}
