package dev.batchgemm.kernels.internal.cuda;

import dev.batchgemm.kernels.internal.batch.Axis;
import java.util.List;
import java.util.Map;

/**
 * The smallest family there could be: it sets each place of a batch to a constant times a factor.
 */
record Fill(int value) implements KernelSpec {
  record Arguments(long out, double scaledBy, long places, DeviceAxes axes) {}

  @Override
  public KernelSource source() {
    return source(Arguments.class);
  }

  KernelSource source(Class<?> arguments) {
    return new KernelSource(
        "cuda/fill.cu", "fill" + value, Map.of("VALUE", "" + value), arguments, 32, 0);
  }

  @Override
  public void selfTest(CudaDevice device) {
    List<Axis> axes = List.of(new Axis(5, 2), new Axis(7, 33), new Axis(3, 11));
    try (Mirror memory = new Mirror(device, 8 * 256)) {
      memory.upload();
      long places = Axis.count(axes);
      device.launch(
          this,
          (places + 31) / 32,
          new Arguments(memory.device(), 0.5, places, DeviceAxes.of(axes)));
      Axis.walk(axes, 1, at -> memory.image().putDouble(8 * (int) at[0], 0.5 * value));
      memory.expectSame("fill");
    }
  }
}
