package dev.batchgemm.tests.programs;

import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** A program that has never heard of us. Keep it to Java 11, which runs its source. */
public final class StockOnly {
  private StockOnly() {}

  public static void main(String[] arguments) {
    INDArray ones = Nd4j.ones(2, 3, 3);
    System.out.println("sum " + Nd4j.matmul(ones, ones).sumNumber().intValue());
    System.out.println("on " + Nd4j.getExecutioner().getClass().getSimpleName());
  }
}
