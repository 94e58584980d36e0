package dev.batchgemm.kernels.internal.einsum;

import static java.util.Objects.requireNonNull;

import dev.batchgemm.kernels.internal.batch.Axis;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToLongFunction;

/**
 * The strides of every node. Those of the operands and the result are given. An intermediate is
 * dense, with its indices in the order that suits the step that writes it and the one that reads
 * it.
 */
final class Strides {
  /** The most steps whose layouts are searched. Longer chains keep the first guess. */
  private static final int SEARCHED_STEPS = 24;

  /** The fastest indices of an intermediate, whose order is searched. */
  private static final int SEARCHED_INDICES = 5;

  private static final int PASSES = 3;

  /** The width of vector that {@link Cycles} assumes. */
  private static final int VECTOR_BYTES = 32;

  private final Contraction contraction;
  private final List<Chain> all;
  private final Map<Node, Chain> chains = new HashMap<>();
  private final Map<Node, Node> readers = new HashMap<>();

  /** The indices of each intermediate, fastest first. */
  private final Map<Node, List<Integer>> orders = new HashMap<>();

  Strides(Contraction contraction, List<Chain> all) {
    this.contraction = contraction;
    this.all = all;
    List<Node> temporaries = new ArrayList<>();
    for (Chain chain : all) {
      for (Node step : chain.steps()) {
        chains.put(step, chain);
        step.inputs.forEach(input -> readers.put(input, step));
        if (step.isTemporary()) {
          temporaries.add(step);
          orders.put(step, guess(step));
        }
      }
    }
    boolean gained = temporaries.size() <= SEARCHED_STEPS;
    for (int pass = 0; gained && pass < PASSES; pass++) {
      gained = false;
      for (Node node : temporaries) {
        gained |= improve(node);
      }
    }
  }

  List<Chain> chains() {
    return all;
  }

  /** Returns the estimated time of all steps. */
  double cycles() {
    return all.stream()
        .flatMap(chain -> chain.steps().stream())
        .mapToDouble(this::stepCycles)
        .sum();
  }

  /** Returns the step along an index, in entries; 0 if the node lacks it. */
  long of(Node node, int index) {
    if (!node.indices.has(index)) {
      return 0;
    }
    if (!node.isTemporary()) {
      return contraction.stride(node.array, index);
    }
    long stride = 1;
    for (int faster : order(node)) {
      if (faster == index) {
        break;
      }
      stride *= isWhole(node) ? contraction.size(faster) : chain(node).extent(contraction, faster);
    }
    return stride;
  }

  /** Returns the indices of a node, the slowest first. */
  List<Integer> slowestFirst(Node node) {
    List<Integer> indices = new ArrayList<>(Arrays.stream(node.indices.toArray()).boxed().toList());
    indices.sort(Comparator.comparingLong(index -> -of(node, index)));
    return indices;
  }

  /** Returns whether a node has room for all of its elements, rather than for one block. */
  boolean isWhole(Node node) {
    return !node.isTemporary() || chain(node).last().equals(node);
  }

  /** Returns the loops of one block of a step, if it writes with the strides of {@code target}. */
  Nest nest(Node step, IntToLongFunction target) {
    Chain chain = chain(step);
    int cut = chain.cuts().isEmpty() ? -1 : chain.cuts().get(chain.cuts().size() - 1).index();
    List<Nest.Loop> loops = new ArrayList<>();
    for (int index : step.loops.toArray()) {
      long[] strides = {0, 0, target.applyAsLong(index)};
      for (int x = 0; x < step.inputs.size(); x++) {
        strides[x] = of(step.inputs.get(x), index);
      }
      loops.add(new Nest.Loop(new Axis(chain.extent(contraction, index), strides), index == cut));
    }
    return Nest.of(loops, step.inputs.size() == 2 && step.summed().count() > 0, lanes());
  }

  int lanes() {
    return VECTOR_BYTES / contraction.workingType().bytes();
  }

  /** Keeps the order that the indices have in the inputs. */
  private List<Integer> guess(Node node) {
    Map<Integer, Long> distances = new HashMap<>();
    for (int index : node.indices.toArray()) {
      long given = node.inputs.stream().mapToLong(input -> of(input, index)).max().orElse(0);
      boolean isCut = chain(node).extent(contraction, index) < contraction.size(index);
      distances.put(index, isCut && given > 1 ? Long.MAX_VALUE : given);
    }
    List<Integer> order = new ArrayList<>(Arrays.stream(node.indices.toArray()).boxed().toList());
    order.sort(Comparator.comparingLong(index -> distances.getOrDefault(index, 0L)));
    return order;
  }

  /** Tries each index in each other place, and keeps the best. Returns whether that is new. */
  private boolean improve(Node node) {
    List<Integer> start = order(node);
    List<Integer> best = start;
    double least = cyclesAround(node);
    int searched = Math.min(start.size(), SEARCHED_INDICES);
    for (int from = 0; from < start.size(); from++) {
      for (int to = 0; to < searched; to++) {
        if (to != from && to != from + 1) {
          List<Integer> moved = new ArrayList<>(start);
          moved.add(to, moved.remove(from));
          orders.put(node, moved);
          double cycles = cyclesAround(node);
          if (Cycles.isGain(cycles, least)) {
            best = moved;
            least = cycles;
          }
        }
      }
    }
    orders.put(node, best);
    return !best.equals(start);
  }

  /** Returns the time of the two steps that touch an intermediate. */
  private double cyclesAround(Node node) {
    return stepCycles(node) + stepCycles(requireNonNull(readers.get(node)));
  }

  private double stepCycles(Node step) {
    double cycles = Cycles.of(nest(step, index -> of(step, index)), lanes());
    for (Cut cut : chain(step).cuts()) {
      cycles *= (double) cut.size() / cut.extent();
    }
    return cycles;
  }

  private List<Integer> order(Node node) {
    return requireNonNull(orders.get(node));
  }

  private Chain chain(Node node) {
    return requireNonNull(chains.get(node));
  }
}
