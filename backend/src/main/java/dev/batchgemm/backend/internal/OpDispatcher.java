package dev.batchgemm.backend.internal;

import dev.batchgemm.ops.internal.arrays.ActiveBackend;
import dev.batchgemm.ops.internal.arrays.Platform;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.nd4j.common.config.ND4JSystemProperties;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.ops.CustomOp;
import org.nd4j.linalg.api.ops.CustomOpDescriptor;
import org.nd4j.linalg.api.ops.OpContext;
import org.nd4j.linalg.api.ops.executioner.DefaultOpExecutioner;
import org.nd4j.linalg.api.shape.LongShapeDescriptor;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** All the logic of our executioners: which ops we run, and how ND4J gets to see them. */
public final class OpDispatcher {
  private static final Logger LOG = LoggerFactory.getLogger(OpDispatcher.class);

  private final DefaultOpExecutioner executioner;
  private final Platform platform;
  private final Acceleration acceleration;
  private final BooleanSupplier trusted;
  private final OpRegistry registry = OpRegistry.load();
  private volatile @Nullable OpTable table;

  /** An executioner that hands its custom ops to a dispatcher first. */
  public interface Owner extends ActiveBackend.Executioner {
    /** Returns the dispatcher. */
    OpDispatcher dispatcher();

    /** Runs once this is ND4J's executioner. */
    default void installed() {}

    @Override
    default Platform platform() {
      return dispatcher().platform;
    }
  }

  /**
   * Creates a dispatcher. It neither computes nor allocates, as ND4J may still be starting.
   *
   * @param executioner whose profiler hooks see the ops
   * @param platform where they run
   * @param acceleration whether stock ops are among them
   * @param selfTest whether each device must first pass a {@link PlatformSelfTest} to get stock ops
   */
  public OpDispatcher(
      DefaultOpExecutioner executioner,
      Platform platform,
      Acceleration acceleration,
      boolean selfTest) {
    this.executioner = executioner;
    this.platform = platform;
    this.acceleration = acceleration;
    this.trusted = selfTest ? new PlatformSelfTest(platform)::passesOnThisDevice : () -> true;
  }

  /** Runs an op and returns its outputs, or returns null if it is for ND4J to run. */
  public INDArray @Nullable [] exec(CustomOp op, @Nullable OpContext context) {
    OpHandler handler = registry.handler(op.opName());
    OpCall call = handler == null ? null : accepted(handler, op, context);
    if (handler == null || call == null) {
      return null;
    }
    List<LongShapeDescriptor> shapes = handler.outputShapes(call);
    if (!call.outputsGiven()) {
      shapes = shapes.isEmpty() ? executioner.calculateOutputShape(op, context) : shapes;

      for (LongShapeDescriptor shape : shapes) {
        call.addOutput(platform.allocate(shape.dataType(), shape.getShape(), shape.getOrder()));
      }
    }
    List<INDArray> outputs = call.outputs();
    if (!shapes.isEmpty() && outputs.size() != shapes.size()) {
      throw new IllegalArgumentException(
          "%s was given %d outputs; expected %d"
              .formatted(op.opName(), outputs.size(), shapes.size()));
    }
    long start = executioner.profilingConfigurableHookIn(op, context);
    handler.run(call, outputs);
    executioner.profilingConfigurableHookOut(op, context, start);
    return outputs.toArray(new INDArray[0]);
  }

  /** Returns the shapes of an op's outputs, or null if they are for ND4J to work out. */
  public @Nullable List<LongShapeDescriptor> outputShapes(
      CustomOp op, @Nullable OpContext context) {
    OpHandler handler = registry.handler(op.opName());
    OpCall call = handler == null ? null : accepted(handler, op, context);
    List<LongShapeDescriptor> shapes =
        handler == null || call == null ? List.of() : handler.outputShapes(call);
    return shapes.isEmpty() ? null : shapes;
  }

  /** Returns ND4J's table of custom ops with ours added. */
  public Map<String, CustomOpDescriptor> operations(
      Supplier<Map<String, CustomOpDescriptor>> stock) {
    OpTable known = table;
    if (known == null) {
      known = new OpTable(stock.get(), this::activeHandlers);
      table = known;
    }
    return known;
  }

  /** Returns whether stock calls are taken over for speed just now. */
  public boolean accelerates() {
    return acceleration.isActive() && platform.hasKernels();
  }

  /** Logs one line that says what is active. */
  void logStatus() {
    String line =
        "BatchGemm: %s; %s; ops %s"
            .formatted(
                platform.description(),
                acceleration.status(platform.hasKernels()),
                activeHandlers().stream().map(OpHandler::opName).sorted().toList());
    if (acceleration.isSurprising()) {
      LOG.warn(line);
    } else if (Boolean.parseBoolean(
        System.getProperty(ND4JSystemProperties.LOG_INITIALIZATION, "true"))) {
      LOG.info(line);
    }
  }

  private @Nullable OpCall accepted(OpHandler handler, CustomOp op, @Nullable OpContext context) {
    OpCall call = new OpCall(op, context, platform);
    if (handler instanceof OwnOpHandler) {
      return call;
    }
    boolean takes =
        handler.accepts(call)
            && acceleration.isActive()
            && (platform.hasKernels() || !handler.stockIsRight(call))
            && trusted.getAsBoolean();
    return takes ? call : null;
  }

  private List<OpHandler> activeHandlers() {
    return registry.handlers().stream()
        .filter(handler -> handler instanceof OwnOpHandler || acceleration.isActive())
        .toList();
  }
}
