package dev.batchgemm.ops.internal.einsum;

import dev.batchgemm.kernels.internal.batch.Axis;
import dev.batchgemm.kernels.internal.batch.Plan;
import dev.batchgemm.kernels.internal.batch.Route;
import dev.batchgemm.kernels.internal.einsum.Cut;
import dev.batchgemm.kernels.internal.einsum.EinsumPlan;
import dev.batchgemm.kernels.internal.einsum.Equation;
import dev.batchgemm.kernels.internal.einsum.Nest;
import dev.batchgemm.kernels.internal.einsum.Schedule;
import dev.batchgemm.kernels.internal.einsum.Stage;
import dev.batchgemm.ops.EinsumExplanation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** What a contraction's plan says, as values and as {@code text}. */
record ScheduleExplanation(List<Step> steps, List<String> copies, long temporaryBytes, String text)
    implements EinsumExplanation {

  private record Line(String equation, String engine, double flops, long blocks) implements Step {}

  static ScheduleExplanation of(Equation equation, long[] shape, EinsumPlan plan, boolean clashes) {
    Schedule schedule = plan.problem().schedule();
    List<Step> steps = new ArrayList<>();
    List<String> copies = new ArrayList<>();
    StringBuilder table = new StringBuilder();
    long blockBytes = 0;
    for (Stage stage : schedule.stages()) {
      blockBytes = Math.max(blockBytes, stage.blockBytes() * plan.threads(stage));
      table.append(heading(schedule, stage, plan.threads(stage)));
      for (var step : stage.steps()) {
        Plan own = plan.planOf(stage, step);
        Route route = own.route();
        steps.add(new Line(step.equation(), route.engine(), stage.flops(step), stage.blocks()));
        table.append(
            String.format(
                Locale.ROOT,
                "  %d. %s on %s: %,.0f flops\n     %s%s\n",
                steps.size(),
                step.equation(),
                step.shapes(),
                stage.flops(step),
                matrices(step.nest()),
                route));
        own.copies().forEach(copy -> copies.add("In step " + steps.size() + ", " + copy));
        if (step.inputs() == 1 && !schedule.isResult(step.places().get(1))) {
          String why = step.from() == step.to() ? "line up its summed axes" : "widen it to float";
          copies.add(Einsum.name(step.places().get(0).array()) + " is copied, to " + why);
        } else if (step.from().bytes() > step.to().bytes()) {
          copies.add("The result is copied, to round it from float");
        }
      }
    }
    if (clashes) {
      copies.add("The result is copied, as it overlaps an operand");
    }
    long bytes = schedule.storeBytes() + blockBytes;
    String text =
        String.format(
            Locale.ROOT,
            "%s gives %s %s in %,.0f flops, with %,d bytes of intermediates\n%scopies: %s",
            equation.text(),
            schedule.contraction().type(),
            Arrays.toString(shape),
            flops(steps),
            bytes,
            table,
            copies.isEmpty() ? "none" : String.join("; ", copies));
    return new ScheduleExplanation(List.copyOf(steps), List.copyOf(copies), bytes, text);
  }

  @Override
  public double flops() {
    return flops(steps);
  }

  @Override
  public String toString() {
    return text;
  }

  private static double flops(List<Step> steps) {
    return steps.stream().mapToDouble(Step::flops).sum();
  }

  private static String heading(Schedule schedule, Stage stage, int threads) {
    if (stage.cuts().isEmpty()) {
      return "whole:\n";
    }
    List<String> cuts = new ArrayList<>();
    for (Cut cut : stage.cuts()) {
      cuts.add(cut.extent() + " of " + schedule.contraction().indices().get(cut.index()).label());
    }
    return "in %s blocks of %s, %s at a time:\n"
        .formatted(stage.blocks(), String.join(" and ", cuts), threads);
  }

  private static String matrices(Nest nest) {
    if (!nest.sums()) {
      return "";
    }
    String sizes =
        nest.axes().stream()
            .limit(Nest.MATRIX_AXES)
            .map(axis -> Long.toString(axis.size()))
            .collect(Collectors.joining(" x "));
    return "m x n x k = " + sizes + ", " + Axis.count(nest.batch()) + " times; ";
  }
}
