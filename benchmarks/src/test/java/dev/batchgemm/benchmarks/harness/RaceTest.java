package dev.batchgemm.benchmarks.harness;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

class RaceTest {
  private final Race race = new Race(new Pace(3, 1, 3, 0), Set.of("unwanted"));
  private final List<String> turns = new ArrayList<>();
  private final Set<Thread> threads = new HashSet<>();
  private String current;

  private Contender recording(String name) {
    Runnable call =
        () -> {
          assertThat(current).isEqualTo(name);
          threads.add(Thread.currentThread());
        };
    return Contender.of(name, call)
        .under(
            () -> {
              assertThat(current).isNull();
              turns.add(current = name);
              return () -> current = null;
            });
  }

  @Test
  void contendersAreCheckedThenTakeTurnsOnTheCallingThreadUnderTheirSettings() {
    Map<String, Double> seconds = race.enter(recording("a"), recording("b")).run();

    assertThat(String.join("", turns)).isEqualTo("ab" + "ab" + "ba" + "ab");
    assertThat(threads).containsExactly(Thread.currentThread());
    assertThat(seconds).containsOnlyKeys("a", "b", "spread");
    assertThat(List.of(seconds.get("a"), seconds.get("b"))).allMatch(time -> time > 0);
  }

  @Test
  void figureIsTheMedianOfTheRoundsWithoutTheirLeadIns() {
    Iterator<Double> readings = List.of(99.0, 5.0, 99.0, 3.0, 99.0, 4.0).iterator();
    race.enter(new Contender("a", () -> {}, Runnable::run, () -> () -> {}, "", readings::next));

    assertThat(race.run()).isEqualTo(Map.of("a", 4.0, "spread", 0.25));
  }

  @Test
  void absentPeersAreNamedAndLeftOut() {
    List<Contender> field =
        List.of(recording("a"), recording("unwanted/x"), Contender.absent("peer", "not installed"));

    assertThat(race.enter(field).run()).containsOnlyKeys("a", "spread");
    assertThat(race.notes())
        .containsExactly("unwanted is left out: as asked", "peer is left out: not installed");
  }

  @Test
  void failedCheckStopsTheRaceAndUndoesTheSetting() {
    Contender wrong =
        recording("a")
            .checkedBy(
                call -> {
                  throw new IllegalStateException("wrong result");
                });

    assertThatIllegalStateException()
        .isThrownBy(() -> race.enter(wrong).run())
        .withMessage("a failed: wrong result");
    assertThat(current).isNull();
  }
}
