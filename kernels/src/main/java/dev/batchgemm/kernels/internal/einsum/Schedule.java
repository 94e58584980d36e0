package dev.batchgemm.kernels.internal.einsum;

import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Everything about a contraction that does not depend on addresses.
 *
 * @param contraction what is computed
 * @param stages what runs, in order
 * @param storeBytes the memory for whole intermediates
 */
public record Schedule(Contraction contraction, List<Stage> stages, long storeBytes) {
  /** Bounds the cache. A schedule takes about a kilobyte for each operand. */
  static final int CACHED_OPERANDS = 2048;

  private static final Cache CACHE = new Cache();

  /** Returns a schedule, from the cache if it was used lately. */
  static Schedule of(Contraction contraction, Budget budget) {
    Key key = new Key(contraction, budget);
    Schedule schedule = CACHE.find(key);
    if (schedule == null) {
      schedule = Scheduler.schedule(contraction, budget);
      CACHE.add(key, schedule);
    }
    return schedule;
  }

  /** Returns the temporary memory for the store and one block, wherever it starts. */
  public long temporaryBytes() {
    long bytes = storeBytes;
    for (Stage stage : stages) {
      bytes = Math.max(bytes, storeBytes + stage.blockBytes());
    }
    return bytes == 0 ? 0 : bytes + Arena.ALIGNMENT;
  }

  /** Returns whether a place is in the result. */
  public boolean isResult(Place place) {
    return place.array() == contraction.operands();
  }

  private record Key(Contraction contraction, Budget budget) {
    int weight() {
      return contraction.operands() + 1;
    }
  }

  /** Forgets the schedules that were used longest ago. */
  private static final class Cache {
    private final Map<Key, Schedule> schedules = new LinkedHashMap<>(16, 0.75f, true);
    private long weight;

    synchronized @Nullable Schedule find(Key key) {
      return schedules.get(key);
    }

    synchronized void add(Key key, Schedule schedule) {
      if (key.weight() <= CACHED_OPERANDS && schedules.put(key, schedule) == null) {
        weight += key.weight();
      }
      for (Iterator<Key> oldest = schedules.keySet().iterator(); weight > CACHED_OPERANDS; ) {
        weight -= oldest.next().weight();
        oldest.remove();
      }
    }
  }
}
