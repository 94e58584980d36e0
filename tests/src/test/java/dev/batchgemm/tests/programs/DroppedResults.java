package dev.batchgemm.tests.programs;

import static dev.batchgemm.ops.BatchGemm.batchMmul;
import static dev.batchgemm.ops.BatchGemm.explain;
import static org.assertj.core.api.Assertions.assertThat;
import static org.nd4j.linalg.api.buffer.DataType.FLOAT;

import org.bytedeco.javacpp.Pointer;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** Drops so many megabytes of results, and prints the most by which they grew the process. */
public final class DroppedResults {
  private DroppedResults() {}

  public static void main(String[] arguments) {
    Nd4j.getMemoryManager().togglePeriodicGc(false);
    INDArray row = Nd4j.ones(FLOAT, 1, 32);
    INDArray[] columns = {column(16), column(256), column(1000), column(5000)};
    System.out.println("threaded " + explain(columns[3], row).reason().contains("threads"));
    INDArray large = Nd4j.create(FLOAT, 1, 512, 512);
    System.out.println("openblas " + explain(large, large).engine().equals("openblas"));
    long start = Pointer.physicalBytes();
    long peak = start;
    for (long left = Long.parseLong(arguments[0]) << 20; left > 0; ) {
      for (INDArray column : columns) {
        INDArray c = batchMmul(column, row);
        assertThat(c.getFloat(c.length() - 1)).isEqualTo(column.size(0));
        peak = Math.max(peak, Pointer.physicalBytes());
        left -= c.length() * Float.BYTES;
      }
    }
    System.out.println("growth " + ((peak - start) >> 20));
  }

  private static INDArray column(long batch) {
    return Nd4j.ones(FLOAT, batch, 32, 1).muli(batch);
  }
}
