package dev.batchgemm.backend.internal;

import dev.batchgemm.backend.internal.handlers.Handlers;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import org.jspecify.annotations.Nullable;

/** The handlers, by the names of their ops. */
public final class OpRegistry {
  private final List<OpHandler> handlers;
  private final Map<String, OpHandler> byName = new HashMap<>();

  /** Refuses two handlers of one name, and two ops of ours with one number. */
  public OpRegistry(List<OpHandler> handlers) {
    this.handlers = List.copyOf(handlers);
    Map<Long, OpHandler> byHash = new HashMap<>();
    for (OpHandler handler : handlers) {
      claim(byName, handler.opName(), handler);
      handler.aliases().forEach(alias -> claim(byName, alias, handler));
      if (handler instanceof OwnOpHandler own) {
        claim(byHash, own.descriptor().getHash(), handler);
      }
    }
  }

  /** Returns the handlers of this module, and those that other modules list as services. */
  static OpRegistry load() {
    List<OpHandler> all = new ArrayList<>(Handlers.all());
    ServiceLoader.load(OpHandler.class, OpHandler.class.getClassLoader()).forEach(all::add);
    return new OpRegistry(all);
  }

  @Nullable OpHandler handler(String opName) {
    return byName.get(opName);
  }

  List<OpHandler> handlers() {
    return handlers;
  }

  private static <K> void claim(Map<K, OpHandler> claimed, K key, OpHandler handler) {
    OpHandler first = claimed.putIfAbsent(key, handler);
    if (first != null) {
      throw new IllegalStateException(
          "%s and %s both handle the op %s; expected one handler"
              .formatted(first.getClass().getName(), handler.getClass().getName(), key));
    }
  }
}
