package dev.batchgemm.backend.internal.cpu;

import org.bytedeco.javacpp.DoublePointer;
import org.bytedeco.javacpp.FloatPointer;
import org.bytedeco.javacpp.Pointer;
import org.bytedeco.javacpp.ShortPointer;
import org.bytedeco.javacpp.indexer.Bfloat16Indexer;
import org.bytedeco.javacpp.indexer.DoubleIndexer;
import org.bytedeco.javacpp.indexer.FloatIndexer;
import org.bytedeco.javacpp.indexer.HalfIndexer;
import org.nd4j.linalg.api.buffer.DataBuffer;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.memory.pointers.PagedPointer;
import org.nd4j.linalg.cpu.nativecpu.buffer.BFloat16Buffer;
import org.nd4j.linalg.cpu.nativecpu.buffer.DoubleBuffer;
import org.nd4j.linalg.cpu.nativecpu.buffer.FloatBuffer;
import org.nd4j.linalg.cpu.nativecpu.buffer.HalfBuffer;

/**
 * ND4J's buffers on {@link ResultMemory}, which they free when closed or collected. Every view
 * refers to its buffer, and so keeps the memory.
 */
final class ResultBuffers {
  private ResultBuffers() {}

  /** Returns a buffer of a floating-point type, with undefined content. */
  static DataBuffer create(DataType type, long length) {
    ResultMemory memory = new ResultMemory(length * type.width());
    Pointer start = new PagedPointer(new PagedPointer(memory.address()), length);
    DataBuffer buffer =
        switch (type) {
          case FLOAT -> new Floats(new FloatPointer(start), memory);
          case DOUBLE -> new Doubles(new DoublePointer(start), memory);
          case BFLOAT16 -> new Bfloat16s(new ShortPointer(start), memory);
          default -> new Halves(new ShortPointer(start), memory);
        };
    memory.freeWith(buffer);
    return buffer;
  }

  private static final class Floats extends FloatBuffer {
    private static final long serialVersionUID = 1;
    private final transient ResultMemory memory;

    Floats(FloatPointer start, ResultMemory memory) {
      super(start, FloatIndexer.create(start), start.capacity());
      this.memory = memory;
    }

    @Override
    protected void release() {
      super.release();
      memory.close();
    }
  }

  private static final class Doubles extends DoubleBuffer {
    private static final long serialVersionUID = 1;
    private final transient ResultMemory memory;

    Doubles(DoublePointer start, ResultMemory memory) {
      super(start, DoubleIndexer.create(start), start.capacity());
      this.memory = memory;
    }

    @Override
    protected void release() {
      super.release();
      memory.close();
    }
  }

  private static final class Halves extends HalfBuffer {
    private static final long serialVersionUID = 1;
    private final transient ResultMemory memory;

    Halves(ShortPointer start, ResultMemory memory) {
      super(start, HalfIndexer.create(start), start.capacity());
      this.memory = memory;
    }

    @Override
    protected void release() {
      super.release();
      memory.close();
    }
  }

  private static final class Bfloat16s extends BFloat16Buffer {
    private static final long serialVersionUID = 1;
    private final transient ResultMemory memory;

    Bfloat16s(ShortPointer start, ResultMemory memory) {
      super(start, Bfloat16Indexer.create(start), start.capacity());
      this.memory = memory;
    }

    @Override
    protected void release() {
      super.release();
      memory.close();
    }
  }
}
