package dev.batchgemm.benchmarks.gemm;

import static dev.batchgemm.kernels.ElementType.FLOAT;

import dev.batchgemm.benchmarks.harness.Contender;
import dev.batchgemm.benchmarks.harness.Point;
import dev.batchgemm.benchmarks.harness.Pool;
import dev.batchgemm.benchmarks.harness.Race;
import dev.batchgemm.benchmarks.harness.Suite;
import dev.batchgemm.benchmarks.harness.Usage;
import dev.batchgemm.benchmarks.report.Column;
import dev.batchgemm.benchmarks.report.Row;
import dev.batchgemm.ops.BatchGemm;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.indexing.NDArrayIndex;

/** What ops, gaps, lists, sharing and a long batch cost, against our own plain, dense case. */
public final class LayoutSuites {
  private static final int LINE = 64;

  /** Enough matrices for their offsets in a cache line to come round. */
  private static final int SAMPLE = 640;

  private static final String HEAP = "extra heap on views, bytes";
  private static final String RESIDENT = "extra resident, MB";

  private LayoutSuites() {}

  /** Returns the suites. */
  public static List<Suite> all() {
    return List.of(ops(), layouts(), shared(), scale());
  }

  private static Suite ops() {
    Function<String, Column> overPlain = ops -> Column.ratio(ops, ops, "NN");
    Column worst = new Column("worst", LayoutSuites::worstOps, true);
    return new Suite("ops", "Transposed and conjugated operands against the plain case")
        .each(
            Point.range(Point.BLAS, 1, 16),
            (at, race) ->
                Product.square(at)
                    .underAllOps()
                    .forEach(p -> race.enter(Ours.batchMmul(p).named(p.ops()))))
        .table("size", columns("", overPlain, "NT", "TN", "TT"))
        .table("size", worst.in("complex-float", "complex-double"))
        .targets("any op combination", worst.named("worst time over plain").eachAtMost(1.3));
  }

  private static double worstOps(Row row) {
    Stream<String> others = row.figures().keySet().stream().filter(n -> n.matches("(?!NN)[NTC]+"));
    return others.mapToDouble(row::get).max().orElse(Double.NaN) / row.get("NN");
  }

  /** Returns columns for the real types or, with their prefix, for the complex ones. */
  private static Column[] columns(String prefix, Function<String, Column> column, String... names) {
    return Stream.of(names)
        .map(name -> column.apply(name).in(prefix + "float", prefix + "double"))
        .toArray(Column[]::new);
  }

  private static Suite layouts() {
    String[] names = {"lda", "lda2", "pointers", "shuffled"};
    String heading = "time per byte over dense";
    return new Suite("layouts", "Padding and pointer arrays, against the dense case per byte")
        .each(Point.range(Point.BLAS, 1, 16), LayoutSuites::enterLayouts)
        .table("size", columns("", LayoutSuites::perByte, names))
        .table("size", columns("complex-", LayoutSuites::perByte, names))
        .targets("padded lda", perByte("lda").named(heading).eachAtMost(1.3))
        .targets("padded lda2", perByte("lda2").named(heading).eachAtMost(1.3))
        .targets("pointer arrays in order", perByte("pointers").named(heading).eachAtMost(1.3));
  }

  private static void enterLayouts(Point at, Race race) {
    Product p = Product.square(at);
    List<Layout> layouts = List.of(Layout.DENSE, Layout.PADDED_ROWS, Layout.PADDED_MATRICES);
    List<String> names = List.of("dense", "lda", "lda2");
    for (int i = 0; i < names.size(); i++) {
      race.enter(Ours.batchMmul(p.in(layouts.get(i))).named(names.get(i)));
      race.figure(names.get(i) + " bytes", bytesPerMatrix(p.in(layouts.get(i)), true));
    }
    for (String name : List.of("pointers", "shuffled")) {
      race.enter(Ours.pointerArray(p, name.equals("shuffled")).named(name));
      race.figure(name + " bytes", bytesPerMatrix(p, name.equals("pointers")) + Long.BYTES);
    }
  }

  /** Counts cache lines. One that neighbours share counts once only if they are taken in order. */
  static double bytesPerMatrix(Product product, boolean inOrder) {
    INDArray array = Operands.of(product).c();
    long width = array.dataType().width();
    long rowBytes = array.length() / array.size(0) / array.size(1) * width;
    long step = array.stride()[0] * width + (inOrder ? 0 : LINE);
    BitSet lines = new BitSet();
    for (long p = 0; p < SAMPLE; p++) {
      for (long i = 0; i < array.size(1); i++) {
        long start = Pool.address(array) % LINE + p * step + i * array.stride()[1] * width;
        lines.set((int) (start / LINE), (int) ((start + rowBytes - 1) / LINE + 1));
      }
    }
    return (double) lines.cardinality() * LINE / SAMPLE;
  }

  private static Column perByte(String name) {
    Column bytes = Column.ratio(name, name + " bytes", "dense bytes");
    return new Column(name, row -> row.get(name) / row.get("dense") / bytes.of(row), true);
  }

  private static Suite shared() {
    Suite suite =
        new Suite("shared", "A shared operand, against both varying and one OpenBLAS GEMM");
    List<Column> columns = new ArrayList<>();
    for (String side : List.of("A", "B")) {
      Column varying = Column.ratio(side + " × both vary", "both vary", side);
      Column joined = Column.ratio(side + " × OpenBLAS", Blas.OPEN_BLAS + "/" + side, side);
      columns.addAll(List.of(varying, joined));
      suite.targets("shared " + side, varying.eachAtLeast(1), joined.eachAtLeast(1));
    }
    return suite
        .each(
            Point.range(Point.REAL, 1, 16),
            (at, race) -> {
              Product p = Product.square(at);
              race.enter(Ours.batchMmul(p).named("both vary"))
                  .enter(Ours.batchMmul(p.in(Layout.SHARED_A)).named("A"))
                  .enter(Ours.batchMmul(p.in(Layout.SHARED_B)).named("B"))
                  .enter(Blas.joined(p, false), Blas.joined(p, true));
            })
        .table("size", columns.toArray(Column[]::new));
  }

  private static Suite scale() {
    String heading = "time per matrix over that at 100,000";
    Column time = new Column(heading, row -> row.get("large") / 10 / row.get(Column.OURS), false);
    Column heap = Column.figure(HEAP);
    Column resident = Column.figure(RESIDENT);
    return new Suite("scale", "Batch 1,000,000 against 100,000: time per matrix, and memory")
        .each(List.of(Point.of(FLOAT, 16)), LayoutSuites::enterScale)
        .table("size", time, heap, resident)
        // A byte for each further matrix would be 900,000; the JVM's own memory moves by a few MB.
        .targets(
            "batch 1,000,000", time.eachAtMost(1.2), heap.eachAtMost(1000), resident.eachAtMost(5));
  }

  private static void enterScale(Point at, Race race) {
    Operands many = Operands.of(Product.square(at).withBatch(10 * Product.REFERENCE_BATCH));
    Operands few = Operands.of(Product.square(at));
    Contender small = Ours.batchMmul(few);
    Contender large = Ours.batchMmul(many).named("large");
    // Memory first: scratch space that a large call kept would hide in every later one.
    small.repeat(1);
    double resident = Usage.peakResidentBytes(small.work());
    race.figure(RESIDENT, (Usage.peakResidentBytes(large.work()) - resident) * 1e-6);
    race.figure(HEAP, heapBytesOnViews(many) - heapBytesOnViews(few)).enter(small, large);
  }

  /** The views leave out the first matrix, and A's is transposed. */
  private static double heapBytesOnViews(Operands x) {
    long batch = x.product().batch();
    INDArray a = x.a().get(NDArrayIndex.interval(1, batch)).permute(0, 2, 1);
    INDArray b = x.b().get(NDArrayIndex.interval(1, batch));
    INDArray c = x.c().get(NDArrayIndex.interval(1, batch));
    Runnable call = () -> BatchGemm.batchMmul(a, b, c);
    call.run();
    return Usage.heapBytes(call);
  }
}
