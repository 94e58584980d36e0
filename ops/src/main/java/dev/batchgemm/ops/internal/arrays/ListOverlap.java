package dev.batchgemm.ops.internal.arrays;

import dev.batchgemm.kernels.internal.batch.Footprint;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import org.nd4j.linalg.api.ndarray.INDArray;

/** Finds the overlaps among thousands of arrays, without comparing each with each. */
public final class ListOverlap {
  /** Trades time spent on arrays that are interleaved against copies that were not needed. */
  private static final long MOST_PAIRS = 1 << 16;

  /** The bytes from an array's first element to its last. An input has no index. */
  private record Span(INDArray array, int index, long start, long end) {
    boolean isOutput() {
      return index >= 0;
    }

    boolean overlaps(Span other) {
      return index != other.index && Overlap.between(array, start, other.array, other.start);
    }
  }

  private ListOverlap() {}

  /** Returns which outputs overlap an input or another output. When in doubt, they do. */
  public static BitSet find(Platform platform, List<INDArray> inputs, List<INDArray> outputs) {
    List<Span> spans = new ArrayList<>();
    for (int i = -inputs.size(); i < outputs.size(); i++) {
      INDArray array = i < 0 ? inputs.get(-1 - i) : outputs.get(i);
      if (array.length() > 0) {
        long start = platform.address(array);
        long bytes = Footprint.span(array.shape(), array.stride()) * array.data().getElementSize();
        spans.add(new Span(array, i, start, start + bytes));
      }
    }
    spans.sort(Comparator.comparingLong(Span::start));
    BitSet found = new BitSet();
    int to = 0;
    while (to < spans.size()) {
      int from = to++;
      for (long end = spans.get(from).end; to < spans.size() && spans.get(to).start < end; to++) {
        end = Math.max(end, spans.get(to).end);
      }
      if (to - from > 1) {
        compare(spans.subList(from, to), found);
      }
    }
    return found;
  }

  /** Takes arrays whose spans reach into one another. */
  private static void compare(List<Span> chain, BitSet found) {
    List<Span> outputs = chain.stream().filter(Span::isOutput).toList();
    boolean tooMany = (long) outputs.size() * chain.size() > MOST_PAIRS;
    for (Span output : outputs) {
      found.set(output.index, tooMany || chain.stream().anyMatch(output::overlaps));
    }
  }
}
