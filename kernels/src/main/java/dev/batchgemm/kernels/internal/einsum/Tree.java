package dev.batchgemm.kernels.internal.einsum;

import dev.batchgemm.kernels.ElementType;
import java.util.ArrayList;
import java.util.List;

/** Breaks a contraction into steps that an engine can run. */
final class Tree {
  private final Contraction contraction;
  private final ElementType working;
  private final IndexSet result;
  private final List<Node> steps = new ArrayList<>();

  private Tree(Contraction contraction) {
    this.contraction = contraction;
    this.working = contraction.workingType();
    this.result = contraction.indicesOf(contraction.operands());
  }

  /** Returns the nodes that are computed, each after its inputs. The last is the result. */
  static List<Node> of(Contraction contraction) {
    Tree tree = new Tree(contraction);
    if (contraction.isZero()) {
      tree.finish(List.of());
    } else {
      tree.grow();
    }
    return tree.steps;
  }

  private void grow() {
    List<Node> operands = new ArrayList<>();
    IndexSet seen = IndexSet.NONE;
    IndexSet needed = result;
    for (int x = 0; x < contraction.operands(); x++) {
      IndexSet own = contraction.indicesOf(x);
      operands.add(new Node(own, contraction.type(), x, List.of()));
      needed = needed.or(seen.and(own));
      seen = seen.or(own);
    }
    // One product rounds once, and so needs no wider type, unless it sums along several axes.
    boolean isOneStep = operands.size() <= 2 && seen.equals(needed);
    if (isOneStep && (working == contraction.type() || seen.without(result).count() <= 1)) {
      finish(operands);
      return;
    }
    List<IndexSet> factors = operands.stream().map(x -> x.indices).map(needed::and).toList();
    List<Node> products = new ArrayList<>();
    for (PairOrder.Pair pair : PairOrder.of(contraction, factors)) {
      List<Node> inputs = new ArrayList<>();
      for (int x : new int[] {pair.left(), pair.right()}) {
        int product = x - operands.size();
        inputs.add(product < 0 ? factor(operands.get(x), factors.get(x)) : products.get(product));
      }
      products.add(add(pair.kept(), inputs));
    }
    Node last =
        products.isEmpty()
            ? factor(operands.get(0), factors.get(0))
            : products.get(products.size() - 1);
    if (last.isTemporary() && working == contraction.type() && last.indices.equals(result)) {
      steps.remove(steps.size() - 1);
      finish(last.inputs);
    } else {
      finish(List.of(last));
    }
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

  private void finish(List<Node> inputs) {
    steps.add(new Node(result, contraction.type(), contraction.operands(), inputs));
  }
}
