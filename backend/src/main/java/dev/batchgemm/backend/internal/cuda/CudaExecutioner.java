package dev.batchgemm.backend.internal.cuda;

import dev.batchgemm.backend.internal.Acceleration;
import dev.batchgemm.backend.internal.OpDispatcher;
import dev.batchgemm.kernels.internal.cuda.CudaDevice;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.ops.CustomOp;
import org.nd4j.linalg.api.ops.CustomOpDescriptor;
import org.nd4j.linalg.api.ops.OpContext;
import org.nd4j.linalg.api.shape.LongShapeDescriptor;

/**
 * ND4J's CUDA executioner, which offers each custom op to our dispatcher first. ND4J casts its
 * executioner to that class, and tests its simple name, so this one has both.
 */
public final class CudaExecutioner extends org.nd4j.linalg.jcublas.ops.executioner.CudaExecutioner
    implements OpDispatcher.Owner {
  private final OpDispatcher dispatcher;

  /** For ND4J, which finds this class by its name in the backend's settings. */
  public CudaExecutioner() {
    CudaPlatform platform = new CudaPlatform(new Nd4jCudaArrays(), CudaDevice::open);
    dispatcher = new OpDispatcher(this, platform, Acceleration.detect(), true);
  }

  @Override
  public OpDispatcher dispatcher() {
    return dispatcher;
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
