package dev.batchgemm.kernels.internal.einsum;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Steps that run together, one block of some indices at a time. Only the last one's result is ever
 * whole.
 *
 * @param steps the nodes that are computed, each after its inputs
 * @param cuts the indices that are cut. All but the last are taken one value at a time
 */
record Chain(List<Node> steps, List<Cut> cuts) {
  /** What changes from block to block is at least this many times what every block reads again. */
  private static final int CHANGING_PER_SHARED = 4;

  /** A sum is cut for the sake of threads if it is this long, and its result this small. */
  private static final long LONG_SUM = 4096;

  private static final long SMALL_RESULT = 1 << 14;

  /** Divides the steps of a tree into chains, each after those whose results it reads. */
  static List<Chain> of(Contraction contraction, List<Node> tree, Budget budget) {
    List<Chain> chains = new ArrayList<>();
    Set<Node> taken = new HashSet<>();
    for (int i = tree.size() - 1; i >= 0; i--) {
      if (!taken.contains(tree.get(i))) {
        Chain chain = endingIn(tree.get(i), contraction, budget);
        Set<Node> members = new HashSet<>(chain.steps);
        taken.addAll(members);
        List<Node> ordered =
            members.size() == 1 ? chain.steps : tree.stream().filter(members::contains).toList();
        chains.add(new Chain(ordered, chain.cuts));
      }
    }
    Collections.reverse(chains);
    return chains;
  }

  Node last() {
    return steps.get(steps.size() - 1);
  }

  /** Returns how many values of an index a full block has. */
  long extent(Contraction contraction, int index) {
    for (Cut cut : cuts) {
      if (cut.index() == index) {
        return cut.extent();
      }
    }
    return contraction.size(index);
  }

  /** Returns the bytes of a node that one block has. */
  double bytes(Contraction contraction, Node node) {
    double bytes = node.type.bytes();
    for (int i = node.indices.next(0); i >= 0; i = node.indices.next(i + 1)) {
      bytes *= (double) extent(contraction, i);
    }
    return bytes;
  }

  /** Returns all that the steps read or write. */
  Set<Node> touched() {
    Set<Node> touched = new LinkedHashSet<>(steps);
    steps.forEach(step -> touched.addAll(step.inputs));
    return touched;
  }

  private static Chain endingIn(Node last, Contraction contraction, Budget budget) {
    Chain whole = new Chain(List.of(last), List.of());
    boolean sumsInPlace = last.type == contraction.workingType();
    boolean isLongSum =
        budget.sharesSums()
            && sumsInPlace
            && contraction.size(last.summed()) >= LONG_SUM
            && contraction.size(last.indices) <= SMALL_RESULT;
    double stored = whole.storedBytes(contraction);
    if (stored <= budget.blockBytes() / 2.0 && !isLongSum) {
      return whole;
    }
    IndexSet free = sumsInPlace ? last.loops : last.indices;
    Option best = null;
    for (int index : free.toArray()) {
      Chain chain = new Chain(stepsAlong(index, last), List.of());
      if (isLongSum || chain.storedBytes(contraction) < stored) {
        best = chain.option(index, contraction, budget).orIfBetter(best);
      }
    }
    Chain chain = whole;
    while (best != null && best.extent < contraction.size(best.index)) {
      List<Cut> cuts = new ArrayList<>(chain.cuts);
      long size = contraction.size(best.index);
      long extent = rounded((long) Math.max(best.extent, 1));
      cuts.add(new Cut(best.index, size, extent, !last.indices.has(best.index)));
      chain = new Chain(withCopies(best.steps, best.index), cuts);
      free = best.extent >= 1 ? IndexSet.NONE : free.without(IndexSet.NONE.with(best.index));
      best = null;
      for (int index : free.toArray()) {
        best = chain.option(index, contraction, budget).orIfBetter(best);
      }
    }
    return chain;
  }

  /** Takes off up to a quarter, so that blocks are whole vectors and cache lines. */
  private static long rounded(long extent) {
    return extent & -Long.highestOneBit(Math.max(extent / 4, 1));
  }

  /** Returns a node, and all that lead to it through intermediates which have this index. */
  private static List<Node> stepsAlong(int index, Node last) {
    List<Node> steps = new ArrayList<>();
    Deque<Node> pending = new ArrayDeque<>(List.of(last));
    while (!pending.isEmpty()) {
      Node step = pending.pop();
      steps.add(step);
      step.inputs.stream()
          .filter(x -> x.isTemporary() && x.indices.has(index))
          .forEach(pending::push);
    }
    Collections.reverse(steps);
    return steps;
  }

  /**
   * Adds the copied operands that have an index: to make them again costs less than to keep them.
   */
  private static List<Node> withCopies(List<Node> steps, int index) {
    Set<Node> all = new LinkedHashSet<>();
    for (Node step : steps) {
      for (Node input : step.inputs) {
        if (input.isTemporary() && input.inputs.size() < 2 && input.indices.has(index)) {
          all.add(input);
        }
      }
      all.add(step);
    }
    return List.copyOf(all);
  }

  /** Returns the size of the intermediates that other chains must make for this one. */
  private double storedBytes(Contraction contraction) {
    Set<Node> outside = touched();
    steps.forEach(outside::remove);
    return outside.stream().filter(Node::isTemporary).mapToDouble(x -> bytes(contraction, x)).sum();
  }

  private Option option(int index, Contraction contraction, Budget budget) {
    double changing = 0;
    double shared = 0;
    double distance = 0;
    for (Node node : touched()) {
      if (!node.indices.has(index)) {
        shared += bytes(contraction, node);
        continue;
      }
      changing += bytes(contraction, node);
      distance += node.isTemporary() ? 0 : (double) contraction.stride(node.array, index);
    }
    double perValue = changing / (double) contraction.size(index);
    double target = Math.max((double) budget.blockBytes(), CHANGING_PER_SHARED * shared);
    // Where one value outweighs what is shared, a further cut can still make the block small.
    double extent = (perValue >= shared ? (double) budget.blockBytes() : target) / perValue;
    return new Option(steps, index, target, distance, extent);
  }

  /**
   * One more cut.
   *
   * @param steps what would run in blocks
   * @param index what would be cut
   * @param target the bytes that a block should have
   * @param distance how far apart the index's values lie, in the operands and the result together
   * @param extent how many values meet the target
   */
  private record Option(
      List<Node> steps, int index, double target, double distance, double extent) {
    /** Prefers small blocks, and then those that lie together in memory. */
    Option orIfBetter(@Nullable Option other) {
      if (other == null) {
        return this;
      }
      return (target == other.target ? distance > other.distance : target < other.target)
          ? this
          : other;
    }
  }
}
