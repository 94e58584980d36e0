package dev.batchgemm.kernels.internal.einsum;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.stream.IntStream;

/** Chooses the order in which factors are multiplied, two at a time. */
final class PairOrder {
  /** The most factors for which every order is weighed, in 3^n steps. */
  private static final int EXACT_FACTORS = 9;

  /** The most factors for which all orders are listed, of which there are then 15. */
  private static final int LISTED_FACTORS = 4;

  /** So many of those, at up to this many times the least cost, are laid out and timed. */
  private static final int RIVALS = 6;

  private static final double RIVAL_COST = 1.3;

  /** The factors among which the greedy search chooses at a time, so that its work is linear. */
  private static final int WINDOW = 64;

  /** How many multiplications take as long as storing an element and reading it back. */
  private static final double ELEMENT_COST = 4;

  /** Costs that differ only by rounding are equal, so that the batch size does not break ties. */
  private static final double TIE = 1 - 1e-9;

  /**
   * One product. The factors are numbered from 0, and each product gets the next number.
   *
   * @param left the number of one input
   * @param right that of the other
   * @param kept the indices that are still needed afterwards
   */
  record Pair(int left, int right, IndexSet kept) {}

  private record Candidate(int left, int right, double growth, double cost) {}

  private final Contraction contraction;
  private final IndexSet result;
  private final List<IndexSet> tensors;
  private final List<Pair> pairs = new ArrayList<>();

  /** For each index, how many of the tensors that are not used up have it. */
  private final int[] holders;

  private double cost;

  private PairOrder(Contraction contraction, List<IndexSet> factors) {
    this.contraction = contraction;
    this.result = contraction.indicesOf(contraction.operands());
    this.tensors = new ArrayList<>(factors);
    this.holders = new int[contraction.indices().size()];
    factors.forEach(factor -> count(factor, 1));
  }

  /**
   * Returns the orders that are worth a closer look, the cheapest first. Each lists the products
   * that leave one tensor, each after those that it needs.
   */
  static List<List<Pair>> candidates(Contraction contraction, List<IndexSet> factors) {
    if (factors.size() > LISTED_FACTORS) {
      return List.of(cheapest(contraction, factors));
    }
    int all = (1 << factors.size()) - 1;
    List<Integer> numbers = IntStream.range(0, factors.size()).boxed().toList();
    List<PairOrder> left = new ArrayList<>();
    for (int[] split : splits(all)) {
      PairOrder order = new PairOrder(contraction, factors);
      order.make(all, split, numbers);
      left.add(order);
    }
    double most = RIVAL_COST * left.stream().mapToDouble(order -> order.cost).min().orElseThrow();
    List<List<Pair>> candidates = new ArrayList<>();
    left.removeIf(order -> order.cost * TIE > most);
    while (!left.isEmpty() && candidates.size() < RIVALS) {
      PairOrder best = left.stream().reduce((x, y) -> y.cost < x.cost * TIE ? y : x).orElseThrow();
      left.remove(best);
      candidates.add(best.pairs);
    }
    return candidates;
  }

  /** Returns every way to make a set of factors: for each subset, one of its two parts. */
  private static List<int[]> splits(int set) {
    if (Integer.bitCount(set) == 1) {
      return List.of(new int[1 << LISTED_FACTORS]);
    }
    List<int[]> all = new ArrayList<>();
    for (int part = (set - 1) & set; part > (set ^ part); part = (part - 1) & set) {
      for (int[] first : splits(set ^ part)) {
        for (int[] second : splits(part)) {
          int[] both = new int[first.length];
          Arrays.setAll(both, subset -> first[subset] | second[subset]);
          both[set] = part;
          all.add(both);
        }
      }
    }
    return all;
  }

  private static List<Pair> cheapest(Contraction contraction, List<IndexSet> factors) {
    PairOrder order = new PairOrder(contraction, factors);
    List<Integer> left = new ArrayList<>();
    // Factors with the same indices cost least together, and there may be very many of them.
    Map<IndexSet, Integer> positions = new HashMap<>();
    for (int x = 0; x < factors.size(); x++) {
      Integer twin = positions.putIfAbsent(factors.get(x), left.size());
      if (twin == null || factors.size() <= EXACT_FACTORS) {
        left.add(x);
      } else {
        left.set(twin, order.multiply(left.get(twin), x));
      }
    }
    order.finishExactly(order.reduceGreedily(left));
    return order.pairs;
  }

  /** Multiplies the pair that frees the most memory, until few tensors are left. */
  private List<Integer> reduceGreedily(List<Integer> all) {
    PriorityQueue<Candidate> candidates =
        new PriorityQueue<>(
            Comparator.comparingDouble(Candidate::growth).thenComparingDouble(Candidate::cost));
    if (all.size() <= EXACT_FACTORS) {
      return all;
    }
    Set<Integer> window = new LinkedHashSet<>();
    int admitted = 0;
    for (int left = all.size(); left > EXACT_FACTORS; left--) {
      while (window.size() < WINDOW && admitted < all.size()) {
        admit(all.get(admitted++), window, candidates);
      }
      Candidate best = candidates.remove();
      while (!window.contains(best.left) || !window.contains(best.right)) {
        best = candidates.remove();
      }
      window.remove(best.left);
      window.remove(best.right);
      admit(multiply(best.left, best.right), window, candidates);
    }
    return List.copyOf(window);
  }

  private void admit(int tensor, Set<Integer> window, PriorityQueue<Candidate> candidates) {
    IndexSet own = tensors.get(tensor);
    for (int other : window) {
      IndexSet theirs = tensors.get(other);
      double growth =
          contraction.size(kept(own, theirs)) - contraction.size(own) - contraction.size(theirs);
      candidates.add(new Candidate(other, tensor, growth, contraction.size(own.or(theirs))));
    }
    window.add(tensor);
  }

  /** Finds the cheapest way to make each subset of the tensors from two smaller ones. */
  private void finishExactly(List<Integer> left) {
    int all = (1 << left.size()) - 1;
    IndexSet[] within = new IndexSet[all + 1];
    within[0] = IndexSet.NONE;
    for (int set = 1; set <= all; set++) {
      IndexSet lowest = tensors.get(left.get(Integer.numberOfTrailingZeros(set)));
      within[set] = within[set & (set - 1)].or(lowest);
    }
    IndexSet[] kept = new IndexSet[all + 1];
    double[] least = new double[all + 1];
    int[] split = new int[all + 1];
    for (int set = 1; set <= all; set++) {
      kept[set] = within[set].and(within[all ^ set].or(result));
      for (int part = (set - 1) & set; part > (set ^ part); part = (part - 1) & set) {
        int rest = set ^ part;
        double total = least[part] + least[rest] + cost(kept[part], kept[rest], kept[set]);
        if (split[set] == 0 || total < least[set] * TIE) {
          least[set] = total;
          split[set] = part;
        }
      }
    }
    make(all, split, left);
  }

  private int make(int set, int[] split, List<Integer> left) {
    return split[set] == 0
        ? left.get(Integer.numberOfTrailingZeros(set))
        : multiply(make(set ^ split[set], split, left), make(split[set], split, left));
  }

  private int multiply(int left, int right) {
    IndexSet kept = kept(tensors.get(left), tensors.get(right));
    count(tensors.get(left), -1);
    count(tensors.get(right), -1);
    count(kept, 1);
    cost += cost(tensors.get(left), tensors.get(right), kept);
    pairs.add(new Pair(left, right, kept));
    tensors.add(kept);
    return tensors.size() - 1;
  }

  private double cost(IndexSet left, IndexSet right, IndexSet kept) {
    return contraction.size(left.or(right)) + ELEMENT_COST * contraction.size(kept);
  }

  private IndexSet kept(IndexSet left, IndexSet right) {
    IndexSet both = left.or(right);
    IndexSet kept = both.and(result);
    for (int i = both.next(0); i >= 0; i = both.next(i + 1)) {
      if (holders[i] > (left.has(i) && right.has(i) ? 2 : 1)) {
        kept = kept.with(i);
      }
    }
    return kept;
  }

  private void count(IndexSet tensor, int change) {
    for (int i = tensor.next(0); i >= 0; i = tensor.next(i + 1)) {
      holders[i] += change;
    }
  }
}
