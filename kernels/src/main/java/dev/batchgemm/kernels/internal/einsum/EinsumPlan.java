package dev.batchgemm.kernels.internal.einsum;

import dev.batchgemm.kernels.internal.batch.Device;
import dev.batchgemm.kernels.internal.batch.Plan;
import dev.batchgemm.kernels.internal.batch.Route;
import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.cpu.CpuEngine;
import dev.batchgemm.kernels.internal.einsum.cpu.NativeBlocks;
import dev.batchgemm.kernels.internal.gemm.GemmPlanner;
import java.util.List;
import java.util.stream.Collectors;

/**
 * Runs the stages of a contraction. Small blocks on the CPU are shared among threads. All others
 * run one after another, and each of their steps gets the whole device.
 *
 * @param device where it runs
 * @param problem what runs
 */
public record EinsumPlan(Device device, EinsumProblem problem) implements Plan {
  @Override
  public Route route() {
    String engines =
        stages().stream()
            .flatMap(
                stage -> stage.steps().stream().map(step -> planOf(stage, step).route().engine()))
            .distinct()
            .collect(Collectors.joining(", "));
    return new Route(engines, stages().isEmpty() ? "the result is empty" : "one for each step");
  }

  /** Returns the plan of one step, in the first block. */
  public Plan planOf(Stage stage, Step step) {
    long[] addresses = step.addresses(place -> problem.start(place, problem.block()));
    Device one =
        sharesBlocks(stage) ? new CpuDevice(((CpuDevice) device).engine(), () -> 1) : device;
    return plan(one, step, step.nest(), addresses, false);
  }

  /** Returns how many blocks of a stage run at a time. */
  public int threads(Stage stage) {
    return sharesBlocks(stage) ? NativeBlocks.threads((CpuDevice) device, stage) : 1;
  }

  @Override
  public void run() {
    for (Stage stage : stages()) {
      if (sharesBlocks(stage)) {
        NativeBlocks.run((CpuDevice) device, problem, stage);
        continue;
      }
      for (long group = 0; group < stage.count(false); group++) {
        for (long chunk = 0; chunk < stage.chunks(); chunk++) {
          for (long term = stage.firstTerm(chunk); term < stage.firstTerm(chunk + 1); term++) {
            runBlock(stage, stage.locate(group, term), chunk, term > stage.firstTerm(chunk));
          }
        }
      }
    }
  }

  private void runBlock(Stage stage, long[] block, long chunk, boolean adds) {
    int cuts = block.length;
    boolean last = cuts > 0 && block[cuts - 1] + 1 == stage.cuts().get(cuts - 1).blocks();
    for (Step step : stage.steps()) {
      long[] addresses =
          step.addresses(place -> problem.start(place, problem.block()) + place.move(block, chunk));
      plan(device, step, stage.nest(step, last), addresses, adds && stage.endsWith(step)).run();
    }
  }

  private static Plan plan(Device device, Step step, Nest nest, long[] addresses, boolean adds) {
    return nest.sums()
        ? GemmPlanner.plan(device, step.product(nest, addresses, adds))
        : EinsumPlanner.planEntrywise(device, step.entrywise(nest, addresses));
  }

  private boolean sharesBlocks(Stage stage) {
    return device instanceof CpuDevice cpu
        && cpu.engine() != CpuEngine.JAVA
        && NativeBlocks.takes(cpu, stage);
  }

  private List<Stage> stages() {
    return problem.schedule().stages();
  }
}
