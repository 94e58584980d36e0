package dev.batchgemm.kernels.internal.cuda;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The kernels of one GPU that were used last. Each is compiled and tested once, however many
 * threads ask for it, and is never unloaded while a thread uses it.
 */
final class KernelCache {
  private static final Logger LOG = LoggerFactory.getLogger(KernelCache.class);

  private final Gpu gpu;

  private final int capacity;
  private final AtomicBoolean warned = new AtomicBoolean();

  /** The least recently used comes first. Guarded by this, as are the entries' user counts. */
  private final Map<KernelSpec, Entry> entries = new LinkedHashMap<>(16, 0.75f, true);

  KernelCache(Gpu gpu, int capacity) {
    this.gpu = gpu;

    this.capacity = capacity;
  }

  /** Hands a sound kernel to its user, or returns why there is none. */
  @Nullable CudaException use(KernelSpec spec, CudaDevice device, Consumer<Gpu.Kernel> user) {
    List<Entry> evicted = new ArrayList<>(0);
    Entry entry = acquire(spec, evicted);
    try {
      evicted.forEach(Entry::unload);
      Gpu.Kernel kernel = entry.kernel(spec, device);
      if (kernel != null) {
        user.accept(kernel);
      }
      return entry.defect;
    } finally {
      release(entry);
    }
  }

  /** Returns why this kernel is known to be of no use, if it is. */
  synchronized @Nullable CudaException defect(KernelSpec spec) {
    Entry entry = entries.get(spec);
    return entry == null ? null : entry.defect;
  }

  boolean hasDefects() {
    return warned.get();
  }

  private synchronized Entry acquire(KernelSpec spec, List<Entry> evicted) {
    Entry entry = entries.computeIfAbsent(spec, key -> new Entry());
    entry.users++;
    Iterator<Entry> oldest = entries.values().iterator();
    while (entries.size() > capacity && oldest.hasNext()) {
      Entry candidate = oldest.next();
      if (candidate.users == 0) {
        oldest.remove();
        evicted.add(candidate);
      }
    }
    return entry;
  }

  private synchronized void release(Entry entry) {
    entry.users--;
  }

  private final class Entry {
    private int users;

    /** Another thread sees this only once it has passed: the self-test runs under the lock. */
    private Gpu.@Nullable Kernel loaded;

    private volatile @Nullable CudaException defect;

    synchronized Gpu.@Nullable Kernel kernel(KernelSpec spec, CudaDevice device) {
      if (loaded == null && defect == null) {
        try {
          build(spec, device);
        } catch (CudaException e) {
          // Want of memory says nothing about the kernel, so the next call tries again.
          if (e.isOutOfMemory()) {
            throw e;
          }
          defect = e;
          warnOnce(e);
        }
      }
      return loaded;
    }

    synchronized void unload() {
      if (loaded != null) {
        loaded.unload();
      }
    }

    private void build(KernelSpec spec, CudaDevice device) {
      Gpu.Kernel kernel = gpu.compile(spec.source());
      loaded = kernel;
      try {
        spec.selfTest(device.forSelfTest());
      } catch (RuntimeException | Error e) {
        loaded = null;
        Cleanup unload = kernel::unload;
        try (unload) {
          throw e;
        }
      }
    }
  }

  private void warnOnce(CudaException defect) {
    if (!warned.getAndSet(true)) {
      LOG.warn(
          "A BatchGemm kernel cannot be used on {}. Where it can, cuBLAS takes its place, and that of"
              + " any other that fails; other calls throw. {}",
          gpu.traits().name(),
          defect.getMessage());
    }
  }
}
