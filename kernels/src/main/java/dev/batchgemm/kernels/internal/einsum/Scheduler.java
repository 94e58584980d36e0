package dev.batchgemm.kernels.internal.einsum;

import static java.util.Objects.requireNonNull;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.internal.batch.Axis;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntToLongFunction;
import java.util.stream.Collectors;

/** Gives the steps of a contraction their memory and their loops. */
final class Scheduler {
  /** Sums are divided until there are this many tasks, whatever the number of threads. */
  private static final long TASKS = 64;

  /** Bounds the memory for the chunks' partial sums. */
  private static final double PARTIAL_BYTES = 4 << 20;

  /** The batch axes that every engine takes, however many of them are summed. */
  private static final int MOST_LOOPS = 31;

  private final Contraction contraction;
  private final Budget budget;
  private final Strides strides;
  private final Arena store = new Arena();
  private final Map<Node, Long> offsets = new HashMap<>();
  private final List<Stage> stages = new ArrayList<>();

  private Scheduler(Contraction contraction, Budget budget, Strides strides) {
    this.contraction = contraction;
    this.budget = budget;
    this.strides = strides;
  }

  static Schedule schedule(Contraction contraction, Budget budget) {
    if (contraction.isEmpty()) {
      return new Schedule(contraction, List.of(), 0);
    }
    Strides fastest =
        Tree.candidates(contraction).stream()
            .map(tree -> new Strides(contraction, Chain.of(contraction, tree, budget)))
            .reduce((x, y) -> Cycles.isGain(y.cycles(), x.cycles()) ? y : x)
            .orElseThrow();
    Scheduler scheduler = new Scheduler(contraction, budget, fastest);
    fastest.chains().forEach(scheduler::add);
    return new Schedule(contraction, List.copyOf(scheduler.stages), scheduler.store.peak());
  }

  private void add(Chain chain) {
    Node last = chain.last();
    double resultBytes = contraction.size(last.indices) * last.type.bytes();
    if (last.isTemporary()) {
      offsets.put(last, store.take(resultBytes));
    }
    long chunks = chunks(chain, resultBytes);
    long partials = chunks > 1 ? store.take((double) chunks * resultBytes) : -1;
    Arena block = new Arena();
    List<Step> steps = new ArrayList<>();
    for (Node node : chain.steps()) {
      if (!strides.isWhole(node)) {
        offsets.put(node, block.take(chain.bytes(contraction, node)));
      }
      boolean isPartial = chunks > 1 && node.equals(last);
      IntToLongFunction target = isPartial ? dense(last) : index -> strides.of(node, index);
      List<Place> places = new ArrayList<>();
      for (Node input : node.inputs) {
        places.add(place(input, chain.cuts()));
        if (!strides.isWhole(input)) {
          block.release(offset(input));
        }
      }
      places.add(
          isPartial
              ? new Place(
                  Place.STORE, partials, moves(node, target, chain.cuts()), (long) resultBytes)
              : place(node, chain.cuts()));
      ElementType from = node.inputs.isEmpty() ? node.type : node.inputs.get(0).type;
      Nest nest = strides.nest(node, target);
      if (nest.batch().size() > MOST_LOOPS) {
        throw new IllegalArgumentException(
            "The step %s has %d loops that cannot be joined; expected at most %d"
                .formatted(equation(node), nest.batch().size(), MOST_LOOPS));
      }
      steps.add(
          new Step(
              equation(node),
              shapes(node, chain),
              from,
              node.type,
              places,
              nest,
              contraction.isZero() ? 0 : 1));
    }
    double traffic = chain.touched().stream().mapToDouble(x -> chain.bytes(contraction, x)).sum();
    stages.add(new Stage(steps, chain.cuts(), chunks, block.peak(), traffic));
    if (chunks > 1) {
      addSumOfChunks(last, chunks, partials);
    }
    for (Node node : chain.touched()) {
      if (node.isTemporary() && strides.isWhole(node) && !node.equals(last)) {
        store.release(offset(node));
      }
    }
  }

  private long chunks(Chain chain, double resultBytes) {
    long wanted =
        Math.min(TASKS / Stage.count(chain.cuts(), false), Stage.count(chain.cuts(), true));
    return !budget.sharesSums()
        ? 1
        : (long) Math.max(1, Math.min((double) wanted, PARTIAL_BYTES / resultBytes));
  }

  private void addSumOfChunks(Node result, long chunks, long partials) {
    ElementType type = result.type;
    Place ones = new Place(Place.STORE, store.take((double) chunks * type.bytes()), List.of(), 0);
    List<Nest.Loop> loops = new ArrayList<>();
    loops.add(
        new Nest.Loop(new Axis(chunks, (long) contraction.size(result.indices), 1, 0), false));
    IntToLongFunction dense = dense(result);
    for (int i : result.indices.toArray()) {
      Axis axis = new Axis(contraction.size(i), dense.applyAsLong(i), 0, strides.of(result, i));
      loops.add(new Nest.Loop(axis, false));
    }
    Nest fill = new Nest(false, List.of(new Axis(chunks, 0, 0, 1)), -1);
    List<Place> places =
        List.of(new Place(Place.STORE, partials, List.of(), 0), ones, place(result, List.of()));
    String sum = "(chunk)%s,(chunk)->%1$s".formatted(term(result));
    List<Step> steps =
        List.of(
            new Step("->(chunk)", "[" + chunks + "]", type, type, List.of(ones), fill, 1),
            new Step(
                sum,
                chunks + " partial sums",
                type,
                type,
                places,
                Nest.of(loops, true, strides.lanes()),
                1));
    stages.add(new Stage(steps, List.of(), 1, 0, 0));
    store.release(ones.offset());
    store.release(partials);
  }

  /** Returns the strides of a dense array whose indices are in the order of a node's. */
  private IntToLongFunction dense(Node node) {
    long[] dense = new long[contraction.indices().size()];
    long stride = (long) contraction.size(node.indices);
    for (int index : strides.slowestFirst(node)) {
      stride /= contraction.size(index);
      dense[index] = stride;
    }
    return index -> dense[index];
  }

  private Place place(Node node, List<Cut> cuts) {
    if (!strides.isWhole(node)) {
      return new Place(Place.BLOCK, offset(node), moves(node, index -> 0, cuts), 0);
    }
    List<Long> moves = moves(node, index -> strides.of(node, index), cuts);
    return node.isTemporary()
        ? new Place(Place.STORE, offset(node), moves, 0)
        : new Place(node.array, 0, moves, 0);
  }

  private static List<Long> moves(Node node, IntToLongFunction stride, List<Cut> cuts) {
    return cuts.stream()
        .map(cut -> stride.applyAsLong(cut.index()) * cut.extent() * node.type.bytes())
        .toList();
  }

  private long offset(Node node) {
    return requireNonNull(offsets.get(node));
  }

  private String equation(Node node) {
    return node.inputs.stream().map(this::term).collect(Collectors.joining(","))
        + "->"
        + term(node);
  }

  private String shapes(Node node, Chain chain) {
    Function<Node, String> shape =
        x ->
            strides.slowestFirst(x).stream()
                .map(i -> chain.extent(contraction, i))
                .toList()
                .toString();
    return node.inputs.stream().map(shape).collect(Collectors.joining(", "))
        + (node.inputs.isEmpty() ? "" : " -> ")
        + shape.apply(node);
  }

  private String term(Node node) {
    return strides.slowestFirst(node).stream()
        .map(index -> contraction.indices().get(index).label())
        .collect(Collectors.joining());
  }
}
