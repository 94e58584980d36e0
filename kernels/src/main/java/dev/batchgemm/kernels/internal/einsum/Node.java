package dev.batchgemm.kernels.internal.einsum;

import dev.batchgemm.kernels.ElementType;
import java.util.List;

/**
 * A tensor on the way to the result: an operand, or the product of up to two other nodes, summed
 * over the indices that it lacks. With one input it is a copy, and with none a constant. Each node
 * is the input of at most one other, and is equal only to itself.
 */
final class Node {
  /** The {@link #array} of a node that lives in temporary memory. */
  static final int TEMPORARY = -1;

  final IndexSet indices;
  final ElementType type;
  final List<Node> inputs;

  /** The number of the operand that this is; one past the last for the result. */
  final int array;

  /** The indices over which the step that computes this runs. */
  final IndexSet loops;

  Node(IndexSet indices, ElementType type, int array, List<Node> inputs) {
    this.indices = indices;
    this.type = type;
    this.array = array;
    this.inputs = inputs;
    this.loops = inputs.stream().map(input -> input.indices).reduce(indices, IndexSet::or);
  }

  boolean isTemporary() {
    return array == TEMPORARY;
  }

  IndexSet summed() {
    return loops.without(indices);
  }
}
