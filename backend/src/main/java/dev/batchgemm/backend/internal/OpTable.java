package dev.batchgemm.backend.internal;

import java.util.AbstractMap;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.nd4j.autodiff.functions.DifferentialFunction;
import org.nd4j.imports.converters.ImportClassMapping;
import org.nd4j.linalg.api.ops.CustomOpDescriptor;

/** ND4J's custom ops by name, with ours. */
final class OpTable extends AbstractMap<String, CustomOpDescriptor> {

  private final Map<String, CustomOpDescriptor> all;
  private final Supplier<List<OpHandler>> handlers;

  OpTable(Map<String, CustomOpDescriptor> stock, Supplier<List<OpHandler>> handlers) {
    this.all = new HashMap<>(stock);
    for (OpHandler handler : handlers.get()) {
      if (handler instanceof OwnOpHandler own) {
        all.put(own.opName(), own.descriptor());
      }
    }
    this.handlers = handlers;
  }

  @Override
  public @Nullable CustomOpDescriptor get(@Nullable Object name) {
    return all.get(name);
  }

  @Override
  public boolean containsKey(@Nullable Object name) {
    return all.containsKey(name);
  }

  /**
   * Also tells SameDiff our op classes. It lists this table just before it first needs them. To do
   * so at start-up would load some 700 classes into programs that never build a graph.
   */
  @Override
  public Set<Entry<String, CustomOpDescriptor>> entrySet() {
    Map<String, DifferentialFunction> classes = ImportClassMapping.getOpNameMapping();
    synchronized (classes) {
      for (OpHandler handler : handlers.get()) {
        handler.opClasses().forEach(op -> classes.put(op.opName(), op));
      }
    }
    return Collections.unmodifiableMap(all).entrySet();
  }
}
