package dev.batchgemm.kernels.internal.einsum;

import static org.assertj.core.api.Assertions.assertThat;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.internal.batch.Axis;
import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.cpu.CpuEngine;
import dev.batchgemm.kernels.internal.cpu.HostMemory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.PointerScope;
import org.junit.jupiter.api.Test;

/** Random contractions under budgets so small that they are cut in every way there is. */
class BlocksTest {
  private static final List<ElementType> TYPES =
      List.of(ElementType.FLOAT, ElementType.DOUBLE, ElementType.HALF, ElementType.BFLOAT16);

  /** Fills the gaps of the result, and the temporary memory's surroundings. */
  private static final double OUTSIDE = -77;

  @Test
  void everyEngineGivesTheDefinitionWhateverTheCuts() {
    List<Stage> seen = new ArrayList<>();
    for (int seed = 0; seed < 600; seed++) {
      Random random = new Random(seed * 0x9E3779B97F4A7C15L);
      Contraction contraction = contraction(random);
      Budget budget = new Budget(16L << random.nextInt(10), random.nextInt(4) > 0);
      Schedule schedule = Scheduler.schedule(contraction, budget);
      seen.addAll(schedule.stages());
      try (PointerScope scope = new PointerScope()) {
        check(schedule, random, "seed " + seed);
      }
    }
    assertThat(seen)
        .anyMatch(stage -> stage.cuts().size() > 2)
        .anyMatch(
            stage ->
                stage.count(false) > 1 && stage.count(true) > stage.chunks() && stage.chunks() > 1)
        .anyMatch(
            stage ->
                stage.cuts().stream().anyMatch(c -> c.summed() && c.lastExtent() < c.extent()));
  }

  /** The operands hold small whole numbers, so that only the result's own rounding is inexact. */
  private static void check(Schedule schedule, Random random, String name) {
    Contraction contraction = schedule.contraction();
    ElementType type = contraction.type();
    int result = contraction.operands();
    List<Axis> axes = contraction.indices().stream().map(Index::axis).toList();
    List<double[]> values = new ArrayList<>();
    List<Long> addresses = new ArrayList<>();
    for (int x = 0; x < result; x++) {
      values.add(random.ints(span(axes, x), -1, 3).asDoubleStream().toArray());
      addresses.add(store(type, values.get(x)));
    }
    double[] blank = new double[span(axes, result) + 16];
    Arrays.fill(blank, OUTSIDE);
    double[] sums = blank.clone();
    Axis.walk(axes, result + 1, at -> sums[(int) at[result]] = 0);
    Axis.walk(
        axes,
        result + 1,
        at -> {
          double product = 1;
          for (int x = 0; x < result; x++) {
            product *= values.get(x)[(int) at[x]];
          }
          sums[(int) at[result]] += product;
        });
    double[] expected = load(type, store(type, sums), sums.length);
    addresses.add(0L);
    for (CpuEngine engine : CpuDevice.engines()) {
      addresses.set(result, store(type, blank));
      double[] room = new double[(int) schedule.temporaryBytes() / Double.BYTES + 1];
      Arrays.fill(room, Double.NaN);
      room[room.length - 1] = OUTSIDE;
      long temporary = store(ElementType.DOUBLE, room);
      EinsumProblem problem = new EinsumProblem(schedule, addresses, temporary);
      EinsumPlanner.plan(new CpuDevice(engine, () -> 2), problem).run();
      assertThat(load(type, addresses.get(result), sums.length))
          .as("%s on %s: %s", name, engine, schedule)
          .isEqualTo(expected);
      assertThat(load(ElementType.DOUBLE, temporary, room.length)).endsWith(OUTSIDE);
    }
  }

  private static Contraction contraction(Random random) {
    int operands = random.nextInt(20) == 0 ? 11 : 1 + random.nextInt(4);
    long[] sizes = random.longs(1 + random.nextInt(5), 2, 5).toArray();
    sizes[0] = sizes.length < 3 && random.nextInt(4) == 0 ? 5000 : random.nextInt(2, 40);
    long[][] strides = new long[sizes.length][operands + 1];
    List<Integer> order = new ArrayList<>(IntStream.range(0, sizes.length).boxed().toList());
    for (int x = 0; x <= operands; x++) {
      if (random.nextBoolean()) {
        Collections.shuffle(order, random);
      }
      long step = random.nextInt(8) == 0 ? 2 : 1;
      for (int index : order) {
        if (random.nextInt(3) > 0) {
          strides[index][x] = step;
          step = step * sizes[index] + (random.nextInt(6) == 0 ? 1 : 0);
        }
      }
    }
    List<Index> indices = new ArrayList<>();
    for (int i = 0; i < sizes.length; i++) {
      indices.add(new Index(Character.toString('a' + i), new Axis(sizes[i], strides[i])));
    }
    return new Contraction(TYPES.get(random.nextInt(4)), operands, Index.joined(indices));
  }

  private static int span(List<Axis> axes, int x) {
    return 1 + (int) axes.stream().mapToLong(axis -> (axis.size() - 1) * axis.stride(x)).sum();
  }

  private static long store(ElementType type, double[] values) {
    long address = new BytePointer((long) values.length * type.bytes()).address();
    for (int i = 0; i < values.length; i++) {
      HostMemory.write(type, address + (long) i * type.bytes(), values[i]);
    }
    return address;
  }

  /** Adds 0, as a zero's sign depends on the order. */
  private static double[] load(ElementType type, long address, int count) {
    double[] values = new double[count];
    Arrays.setAll(values, i -> HostMemory.read(type, address + (long) i * type.bytes()) + 0.0);
    return values;
  }
}
