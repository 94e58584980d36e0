package dev.batchgemm.kernels.internal.einsum.cpu;

import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.cpu.NativeRoutine;
import dev.batchgemm.kernels.internal.einsum.Cut;
import dev.batchgemm.kernels.internal.einsum.EinsumProblem;
import dev.batchgemm.kernels.internal.einsum.Nest;
import dev.batchgemm.kernels.internal.einsum.Place;
import dev.batchgemm.kernels.internal.einsum.Stage;
import dev.batchgemm.kernels.internal.einsum.Step;
import dev.batchgemm.kernels.internal.gemm.cpu.CpuGemm;
import dev.batchgemm.kernels.internal.gemm.cpu.NativeGemm;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;

/**
 * Runs a whole stage in one native call, in which each thread takes blocks through all the steps.
 * {@code einsum/blocks.cpp} reads what this writes.
 */
public final class NativeBlocks {
  private static final NativeRoutine BLOCKS = new NativeRoutine("blocks");
  private static final int CUTS = BLOCKS.field("cuts");
  private static final int STEPS = BLOCKS.field("steps");
  private static final int GROUPS = BLOCKS.field("groups");
  private static final int TERMS = BLOCKS.field("terms");
  private static final int CHUNKS = BLOCKS.field("chunks");
  private static final long MOST_BYTES = NativeRoutine.constant("blocks.most.bytes");
  private static final long MOST_STEP_WORDS = NativeRoutine.constant("blocks.most.step_words");

  /** The steps of a larger block are worth several threads each. */
  private static final double MOST_TRAFFIC_BYTES = 2 << 20;

  private NativeBlocks() {}

  /** Returns whether a stage has blocks, and small ones, with nothing for OpenBLAS. */
  public static boolean takes(CpuDevice device, Stage stage) {
    long large = CpuGemm.openBlasSize(device.engine());
    return !stage.cuts().isEmpty()
        && stage.blockBytes() <= MOST_BYTES
        && stage.trafficBytes() <= MOST_TRAFFIC_BYTES
        && stage.steps().stream().noneMatch(step -> step.nest().isProductOf(large));
  }

  /** Returns the most threads that a stage gets. */
  public static int threads(CpuDevice device, Stage stage) {
    double bytes = stage.trafficBytes() * (double) stage.blocks();
    double flops = stage.steps().stream().mapToDouble(stage::flops).sum();
    return (int)
        Math.min(NativeRoutine.threads(device, bytes, flops), stage.count(false) * stage.chunks());
  }

  /** Computes a stage of a problem. */
  public static void run(CpuDevice device, EinsumProblem problem, Stage stage) {
    long[] head = BLOCKS.record(device, threads(device, stage), List.of());
    head[CUTS] = stage.cuts().size();
    head[STEPS] = stage.steps().size();
    head[GROUPS] = stage.count(false);
    head[TERMS] = stage.count(true);
    head[CHUNKS] = stage.chunks();
    LongStream.Builder words = LongStream.builder();
    Arrays.stream(head).forEach(words);
    for (Cut cut : stage.cuts()) {
      words.add(cut.blocks()).add(cut.summed() ? 1 : 0);
    }
    for (boolean last : new boolean[] {false, true}) {
      for (int adds = 0; adds < Math.min(2, stage.count(true)); adds++) {
        for (Step step : stage.steps()) {
          Nest nest = stage.nest(step, last);
          long[] addresses = step.addresses(place -> problem.start(place, 0));
          if (nest.sums()) {
            var product = step.product(nest, addresses, adds > 0 && stage.endsWith(step));
            addCall(words, NativeGemm.routine(), NativeGemm.record(device, 1, product));
            addPatches(words, stage, step, NativeGemm.addressWords());
          } else {
            long[] record = NativeEntrywise.record(device, 1, step.entrywise(nest, addresses));
            addCall(words, NativeEntrywise.ROUTINE, record);
            addPatches(words, stage, step, NativeEntrywise.addressWords());
          }
        }
      }
    }
    BLOCKS.run(words.build().toArray());
  }

  private static void addCall(LongStream.Builder words, NativeRoutine routine, long[] record) {
    if (record.length > MOST_STEP_WORDS) {
      throw new LinkageError("A step of " + record.length + " words does not fit the native code");
    }
    words.add(routine.handle()).add(record.length);
    Arrays.stream(record).forEach(words);
  }

  private static void addPatches(LongStream.Builder words, Stage stage, Step step, int[] at) {
    for (int x = 0; x < at.length; x++) {
      Place place = step.place(x);
      words.add(at[x]).add(place.array() == Place.BLOCK ? 1 : 0).add(place.chunkMove());
      for (int cut = 0; cut < stage.cuts().size(); cut++) {
        words.add(place.moves().get(cut));
      }
    }
  }
}
