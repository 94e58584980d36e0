package dev.batchgemm.benchmarks.harness;

import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.lang3.Validate;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.Pointer;
import org.nd4j.linalg.api.buffer.DataBuffer;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/**
 * Random numbers for one operand, shared by every point and contender. Fresh memory for each point
 * would cost more in page faults than all its rounds take. The memory comes from {@code malloc}, as
 * ND4J's does, so it has the alignment and the page size that users have.
 */
public final class Pool {
  /** Address space only: pages are touched as points need them. */
  private static final long CAPACITY = 1L << 31;

  /** A prime, so that the matrices of a batch differ although the numbers repeat. */
  private static final int PERIOD = 65_521;

  private static final Map<List<Object>, Pool> POOLS = new HashMap<>();

  private final DataType type;
  private final INDArray period;
  private final Pointer memory = Pointer.malloc(CAPACITY);
  private long filled;

  private Pool(DataType type, char operand) {
    Validate.validState(
        memory != null && !memory.isNull(), "no address space for a buffer of %d bytes", CAPACITY);
    this.type = type;
    Nd4j.getRandom().setSeed(operand);
    period = Nd4j.rand(DataType.DOUBLE, PERIOD).muli(2).subi(1).castTo(type);
  }

  /** Returns the first {@code length} numbers of an operand's pool, each between -1 and 1. */
  public static DataBuffer take(DataType type, char operand, long length) {
    return POOLS
        .computeIfAbsent(List.of(type, operand), key -> new Pool(type, operand))
        .take(length);
  }

  /** Returns where an array's buffer starts. */
  public static long address(INDArray array) {
    return array.data().addressPointer().address();
  }

  /** Returns the memory of an array's whole buffer. */
  public static ByteBuffer bytes(INDArray array) {
    long bytes = array.data().length() * array.dataType().width();
    return new BytePointer(array.data().addressPointer())
        .capacity(bytes)
        .limit(bytes)
        .asByteBuffer();
  }

  private DataBuffer take(long length) {
    long step = (long) PERIOD * type.width();
    long bytes = length * type.width();
    long most = CAPACITY - step;
    Validate.isTrue(bytes <= most, "an operand has %d bytes; expected at most %d", bytes, most);
    for (; filled < bytes; filled += step) {
      Pointer.memcpy(
          new BytePointer(memory).position(filled), period.data().addressPointer(), step);
    }
    return Nd4j.createBuffer(new BytePointer(memory).capacity(bytes), length, type);
  }
}
