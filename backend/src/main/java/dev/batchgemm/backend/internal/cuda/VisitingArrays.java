package dev.batchgemm.backend.internal.cuda;

import dev.batchgemm.kernels.internal.batch.Footprint;
import dev.batchgemm.kernels.internal.cuda.CudaDevice;
import dev.batchgemm.kernels.internal.cuda.Temporaries;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * Copies, for one access, of arrays that lie on a GPU which the caller's cannot reach. The arrays
 * themselves stay where they are, as other threads may be using them. Views that overlap share one
 * copy, and so overlap there in the same way.
 */
final class VisitingArrays {
  /** A copy is aligned like its original up to this, the widest load. */
  private static final int ALIGNMENT = 16;

  private record Range(long start, long end) {
    long bytes() {
      return end - start;
    }
  }

  private record Copy(Range original, long address) {}

  private final CudaDevice device;
  private final List<Range> results = new ArrayList<>();
  private final List<Range> all = new ArrayList<>();
  private final TreeMap<Long, Copy> copies = new TreeMap<>();

  /** Finds the arrays that need a copy, and refuses a result that could not be copied back. */
  VisitingArrays(
      DeviceArrays arrays, CudaDevice device, List<INDArray> read, List<INDArray> written) {
    this.device = device;
    for (INDArray result : written) {
      if (arrays.isOnAnotherGpu(result) && !arrays.havePeerAccess()) {
        if (Footprint.span(result.shape(), result.stride()) != result.length()) {
          throw new IllegalArgumentException(
              "The result is a view with gaps that lies on another GPU, and the two have no peer"
                  + " access. Make the call on a thread of the result's GPU, or give a result"
                  + " that has no gaps or was made on this thread");
        }
        results.add(range(arrays, result));
      }
    }
    all.addAll(results);
    for (INDArray input : read) {
      if (arrays.isOnAnotherGpu(input) && !arrays.havePeerAccess()) {
        all.add(range(arrays, input));
      }
    }
  }

  /** Queues the copies to the caller's GPU. */
  void fetch(Temporaries memory) {
    all.sort(Comparator.comparingLong(Range::start));
    List<Range> merged = new ArrayList<>();
    for (Range next : all) {
      int last = merged.size() - 1;
      if (last >= 0 && next.start < merged.get(last).end) {
        merged.set(
            last, new Range(merged.get(last).start, Math.max(merged.get(last).end, next.end)));
      } else {
        merged.add(next);
      }
    }
    // One allocation for all, as a list may have thousands.
    long bytes = merged.stream().mapToLong(VisitingArrays::room).sum();
    long free = bytes == 0 ? 0 : memory.allocate(bytes);
    for (Range range : merged) {
      long address = free + range.start % ALIGNMENT;
      device.gpu().copy(range.start, address, range.bytes(), device.stream());
      copies.put(range.start, new Copy(range, address));
      free += room(range);
    }
  }

  /** Returns where the caller's GPU finds what lies at an address. */
  long translate(long address) {
    Map.Entry<Long, Copy> before = copies.floorEntry(address);
    return before == null || address >= before.getValue().original.end
        ? address
        : before.getValue().address + (address - before.getKey());
  }

  /** Queues the copies of the results back to their own GPUs. */
  void deliver() {
    for (Range result : results) {
      device.gpu().copy(translate(result.start), result.start, result.bytes(), device.stream());
    }
  }

  private static long room(Range range) {
    return (range.bytes() / ALIGNMENT + 2) * ALIGNMENT;
  }

  private static Range range(DeviceArrays arrays, INDArray array) {
    long start = arrays.address(array);
    long span = Footprint.span(array.shape(), array.stride());
    return new Range(start, start + span * array.data().getElementSize());
  }
}
