package dev.batchgemm.benchmarks.gemm;

import dev.batchgemm.benchmarks.harness.Contender;
import dev.batchgemm.benchmarks.harness.Point;
import dev.batchgemm.benchmarks.harness.Pool;
import dev.batchgemm.benchmarks.harness.Race;
import dev.batchgemm.benchmarks.harness.Suite;
import dev.batchgemm.benchmarks.report.Column;
import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.Op;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** The same public calls on the same buffers, by today's code and by an earlier release. */
public final class ReleaseSuite {
  private static final String RELEASE = "release";
  private static final String SAME_BITS = "same bits";
  private static final String SHUFFLED = "shuffled";

  /** For each operand: three of them outgrow the caches, and more only takes longer. */
  private static final int MOST_BYTES = 100_000_000;

  private static final List<Case> CASES = cases();

  private final Supplier<List<Path>> classPath;
  private @Nullable IntFunction<?> calls;

  private ReleaseSuite(Supplier<List<Path>> classPath) {
    this.classPath = classPath;
  }

  private record Case(String how, Product product) {
    Contender contender() {
      return how.equals(SHUFFLED) ? Ours.pointerArray(product, true) : Ours.batchMmul(product);
    }
  }

  /** The contender of each case, or at -1 the warm-up, in whichever loader defines this class. */
  public record Calls() implements IntFunction<Contender> {
    /** Binds a native library to that loader. */
    public Calls(String library) {
      this();
      System.load(library);
    }

    @Override
    public Contender apply(int index) {
      return (index < 0 ? Ours.smallCalls() : CASES.get(index).contender())
          .describedAs("The earlier release on its " + Ours.engine() + " engine");
    }
  }

  /** Returns the suite against the release on this class path. */
  public static Suite against(Supplier<List<Path>> classPath) {
    ReleaseSuite release = new ReleaseSuite(classPath);
    Column speedUp = Column.speedUp(RELEASE);
    Column bits = Column.figure(SAME_BITS);
    return new Suite(RELEASE, "Speed and bits in each type and layout, against --release")
        .needs("--release", () -> !classPath.get().isEmpty())
        .warmedBy(() -> List.of(Ours.smallCalls(), release.contender(-1)))
        .each(CASES, c -> c.product.point(c.how), release::enter)
        .table("case", speedUp)
        .targets(
            "beside the release",
            speedUp.meanAtLeast(0.97),
            speedUp.eachAtLeast(1 - Race.NOISE),
            bits.eachAtLeast(1));
  }

  private static List<Case> cases() {
    List<Case> cases = new ArrayList<>();
    Map<String, Layout> layouts = new TreeMap<>();
    layouts.putAll(Map.of("shared A", Layout.SHARED_A, "shared B", Layout.SHARED_B));
    layouts.putAll(Map.of("lda", Layout.PADDED_ROWS, "lda2", Layout.PADDED_MATRICES));
    layouts.put("order f", Layout.of("crp", "crp", "crp"));
    layouts.put("heads", Layout.HEADS.withAxes(8, 1));
    BiConsumer<String, Product> add = (how, p) -> cases.add(new Case(how, p));
    for (ElementType type : ElementType.values()) {
      for (Point at : Point.sizes(List.of(type), 1, 2, 3, 4, 5, 6, 8, 11, 13, 16)) {
        Product p = Product.square(at);
        add.accept("dense", p.withBatch(Math.min(p.batch(), p.filling(MOST_BYTES).batch())));
      }
      if (Point.REAL.contains(type)) {
        Random random = Suite.seeded();
        IntFunction<Product> any = from -> Product.square(Point.of(type, random.nextInt(from, 17)));
        for (int draw = 0; draw < 2; draw++) {
          int from = draw == 0 ? 2 : 8;
          layouts.forEach((how, layout) -> add.accept(how, any.apply(from).in(layout)));
          add.accept(SHUFFLED, any.apply(from));
          add.accept("TN", any.apply(from).withOps(Op.T, Op.N));
          add.accept(
              "NT, alpha and beta", any.apply(from).withOps(Op.N, Op.T).withGeneralFactors());
          add.accept("in L2", any.apply(from).filling(128 << 10));
          int[] side = random.ints(3, 1, 25).toArray();
          add.accept("dense", Product.of(type, side[0], side[1], side[2]));
        }
        for (Point at : Point.sizes(List.of(type), 1, 2, 3, 4, 6, 13)) {
          add.accept("alpha and beta", Product.square(at).withGeneralFactors());
          add.accept("lda", Product.square(at).in(Layout.PADDED_ROWS));
          Product.square(at).underAllOps().stream().skip(1).forEach(p -> add.accept(p.ops(), p));
        }
        add.accept("one", Product.of(type, 4, 4, 4).withBatch(1));
        Point.sizes(List.of(type), 20, 33, 64, 200)
            .forEach(at -> add.accept("20 MB", Product.square(at).filling(20_000_000)));
      }
    }
    return cases.stream().distinct().toList();
  }

  private void enter(Case c, Race race) {
    Contender ours = c.contender();
    Contender earlier = contender(CASES.indexOf(c));
    boolean same = leaveSameBits(Operands.of(c.product).c(), ours, earlier);
    race.enter(ours, earlier).figure(SAME_BITS, same ? 1 : 0);
  }

  /** Runs two contenders from the same C, and compares checksums of its memory, gaps included. */
  static boolean leaveSameBits(INDArray c, Contender first, Contender second) {
    INDArray start = Nd4j.create(Pool.take(c.dataType(), 'b', c.data().length()));
    ToLongFunction<Contender> checksum =
        contender -> {
          Pool.bytes(c).put(Pool.bytes(start));
          contender.repeat(1);
          CRC32C sum = new CRC32C();
          sum.update(Pool.bytes(c));
          return sum.getValue();
        };
    return checksum.applyAsLong(first) == checksum.applyAsLong(second);
  }

  private Contender contender(int index) {
    if (calls == null) {
      // Today's library loads first. The release then warns that ND4J's backend is not its own.
      Ours.engine();
      System.setProperty("org.slf4j.simpleLogger.log.dev.batchgemm.ops", "error");
      try {
        ReleaseLoader loader = new ReleaseLoader(classPath.get());
        var twin = loader.loadClass(Calls.class.getName()).getConstructor(String.class);
        calls = (IntFunction<?>) twin.newInstance(loader.copyOfLibrary().toString());
      } catch (IOException | ReflectiveOperationException e) {
        throw new IllegalStateException("release " + classPath.get() + " did not load: " + e, e);
      }
    }
    return ((Contender) calls.apply(index)).named(RELEASE);
  }
}
