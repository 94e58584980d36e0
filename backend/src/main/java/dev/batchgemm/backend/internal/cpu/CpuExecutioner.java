package dev.batchgemm.backend.internal.cpu;

import dev.batchgemm.backend.internal.Acceleration;
import dev.batchgemm.backend.internal.LastCall;
import dev.batchgemm.backend.internal.OpDispatcher;
import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.buffer.DataBuffer;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.ops.CustomOp;
import org.nd4j.linalg.api.ops.CustomOpDescriptor;
import org.nd4j.linalg.api.ops.Op;
import org.nd4j.linalg.api.ops.OpContext;
import org.nd4j.linalg.api.shape.LongShapeDescriptor;
import org.nd4j.linalg.cpu.nativecpu.ops.NativeOpExecutioner;

/** ND4J's CPU executioner, which offers each custom op to our dispatcher first. */
public final class CpuExecutioner extends NativeOpExecutioner implements OpDispatcher.Owner {
  private final OpDispatcher dispatcher;

  /** For ND4J, which finds this class by its name in the backend's settings. */
  public CpuExecutioner() {
    CpuPlatform platform = new CpuPlatform(CpuDevice.preferred(CpuPlatform::threads));
    dispatcher = new OpDispatcher(this, platform, Acceleration.detect(), false);
  }

  @Override
  public OpDispatcher dispatcher() {
    return dispatcher;
  }

  @Override
  public void installed() {
    CpuArrayFactory.install();
  }

  @Override
  public INDArray[] exec(CustomOp op) {
    INDArray[] outputs = dispatcher.exec(op, null);
    return outputs != null ? outputs : super.exec(op);
  }

  @Override
  public INDArray[] exec(CustomOp op, OpContext context) {
    INDArray[] outputs = dispatcher.exec(op, context);
    return outputs != null ? outputs : super.exec(op, context);
  }

  /** ND4J calls one of these two hooks before every op. */
  @Override
  public long profilingConfigurableHookIn(CustomOp op, @Nullable OpContext context) {
    LastCall.setOurs(false);
    return super.profilingConfigurableHookIn(op, context);
  }

  @Override
  public long profilingConfigurableHookIn(Op op, DataBuffer... tadBuffers) {
    LastCall.setOurs(false);
    return super.profilingConfigurableHookIn(op, tadBuffers);
  }

  @Override
  public List<LongShapeDescriptor> calculateOutputShape(CustomOp op, @Nullable OpContext context) {
    List<LongShapeDescriptor> shapes = dispatcher.outputShapes(op, context);
    return shapes != null ? shapes : super.calculateOutputShape(op, context);
  }

  @Override
  public synchronized Map<String, CustomOpDescriptor> getCustomOperations() {
    return dispatcher.operations(super::getCustomOperations);
  }
}
