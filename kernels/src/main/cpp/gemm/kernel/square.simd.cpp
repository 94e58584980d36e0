// The square kernel, whose size is fixed at compile time, for real matrices with contiguous
// columns, an alpha of 1 and a beta of 0. With k unrolled, it has few instructions but loads,
// multiplies and stores.

// VARIANTS Float Double

#include "gemm/kernel/line.h"
#include "gemm/kernel/picks.h"
#include "gemm/kernel/tiny.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

// A column as whole vectors, of which the last may overlap, and an end of one part where that is
// enough. A column shorter than a vector is two parts that overlap.
template <class R, int kSize>
struct Column {
  static constexpr int kPieces = divide_up(kSize, kLanes<R>), kEnd = kSize - kPartLanes<R>;

  static constexpr bool is_end(int piece) { return piece > 0 && piece * kLanes<R> >= kEnd; }

  static constexpr int start(int piece) { return min(piece * kLanes<R>, kSize - kLanes<R>); }

  template <int kPiece>
  BATCHGEMM_INLINE static auto read(const R* column) {
    if constexpr (is_end(kPiece)) {
      return load_part(column + kEnd);
    } else {
      return kSize < kLanes<R> ? load_parts(column, kEnd) : load(column + start(kPiece));
    }
  }

  BATCHGEMM_INLINE void add(int piece, Vector<R> x, Vector<R> entry) {
    whole[piece] = fma(x, entry, whole[piece]);
  }

  BATCHGEMM_INLINE void add(int, Part<R> x, Vector<R> entry) {
    end = fma(x, part_of<R>(entry, 0), end);
  }

  BATCHGEMM_INLINE void write(R* column) const {
    if (kSize < kLanes<R>)
      return store_part(column, whole[0], 0), store_part(column + kEnd, whole[0], 1);
    BATCHGEMM_UNROLL
    for (int piece = 0; piece < kPieces; piece++) {
      is_end(piece) ? void(std::memcpy(column + kEnd, &end, sizeof end))
                    : store(column + start(piece), whole[piece]);
    }
  }

  Vector<R> whole[kPieces];
  Part<R> end;
};

// The columns of an operand, from one on. Without gaps, their distance is fixed too.
template <class R, int kSize, bool kHasGaps>
struct Columns {
  explicit Columns(const Matrices<R>& x) : start(x.at(0)), gapped(x.column), ahead(x.ahead) {}

  BATCHGEMM_INLINE Index stride() const { return kHasGaps ? gapped : kSize; }

  // Prefetches what step l along k owes of kCount columns.
  template <int kCount>
  BATCHGEMM_INLINE void fetch_share(int l) const {
    constexpr int kRuns = kHasGaps ? kCount : 1;
    constexpr int kLines = divide_up(kCount / kRuns * kSize * sizeof(R), kCacheLine);
    BATCHGEMM_UNROLL
    for (int i = l * kRuns * kLines / kSize; i < (l + 1) * kRuns * kLines / kSize; i++) {
      if (i == 0) later = reinterpret_cast<Index>(start) + ahead;
      if (i > 0 && i % kLines == 0) move_on(later, gapped * Index{sizeof(R)});
      prefetch(later + i % kLines * kCacheLine);
    }
  }

  R* start;
  Index gapped, ahead;
  mutable Index later = 0;
};

// Computes kColumns columns of C from the A at `a`, and prefetches as many of each operand. Of a
// column of A and a row of B, the shorter waits in the registers.
template <int kColumns, bool kRowsOfB, class R, int kSize, bool kHasGaps>
BATCHGEMM_INLINE void square_columns(const R* a, Columns<R, kSize, kHasGaps> (&x)[3]) {
  using Cut = Column<R, kSize>;
  const Line<R, kColumns, kHasGaps ? 0 : kSize> b(x[1].start, x[1].gapped);
  Cut sums[kColumns] = {};
  BATCHGEMM_UNROLL
  for (int l = 0; l < kSize; l++, kHasGaps ? move_on(a, x[0].gapped) : void(a += kSize)) {
    BATCHGEMM_UNROLL
    for (const auto& operand : x) operand.template fetch_share<kColumns>(l);
    Vector<R> entries[kColumns];
    const auto add = [&](int j, auto piece) BATCHGEMM_LAMBDA {
      if (piece == 0) entries[j] = splat(kRowsOfB ? b[l][j] : b[j][l]);
      sums[j].add(piece, Cut::template read<decltype(piece)::value>(a), entries[j]);
    };
    if constexpr (Cut::kPieces > kColumns) {
      for_each_constant<Cut::kPieces>([&](auto piece) BATCHGEMM_LAMBDA {
        BATCHGEMM_UNROLL
        for (int j = 0; j < kColumns; j++) add(j, piece);
      });
    } else {
      BATCHGEMM_UNROLL
      for (int j = 0; j < kColumns; j++)
        for_each_constant<Cut::kPieces>([&](auto piece) BATCHGEMM_LAMBDA { add(j, piece); });
    }
  }
  BATCHGEMM_UNROLL
  for (int j = 0; j < kColumns; j++) {
    sums[j].write(x[2].start);
    kHasGaps ? move_on(x[2].start, x[2].gapped) : void(x[2].start += kSize);
  }
  x[0].start += kColumns * x[0].stride(), x[1].start += kColumns * x[1].stride();
}

template <class R, int kSize, bool kHasGaps, bool kRowsOfB>
void square_kernel(const Work<R>& work) {
  using Operand = Columns<R, kSize, kHasGaps>;
  constexpr int kPieces = Column<R, kSize>::kPieces;
  constexpr int kGroups = divide_up(kSize, (kRegisters - 1 - min(kPieces, 3)) / kPieces);
  constexpr int kColumns = kSize / kGroups, kWider = kSize % kGroups;
  static_assert(!kRowsOfB || kGroups == 1);
  Operand x[] = {Operand(work.a), Operand(kRowsOfB ? work.b.transposed() : work.b),
                 Operand(work.c)};
  const Index a_skip = work.a.next - kSize * x[0].stride(),
              b_skip = work.b.next - kSize * x[1].stride(),
              c_skip = work.c.next - kSize * x[2].stride();
  for (Index left = work.count; left > 0; left--) {
    const R* a = x[0].start;
    const auto groups = [&](auto columns, int count) BATCHGEMM_LAMBDA {
#pragma GCC unroll 1
      for (; count > 0; count--) {
        move_on(a, 0);  // Else all of A is loaded before the loop, and spilled.
        square_columns<decltype(columns)::value, kRowsOfB>(a, x);
      }
    };
    if constexpr (kWider > 0) groups(std::integral_constant<int, kColumns + 1>{}, kWider);
    groups(std::integral_constant<int, kColumns>{}, kGroups - kWider);
    x[0].start += a_skip, x[1].start += b_skip, x[2].start += c_skip;
  }
}

template <class R>
ColumnKernel<R> choose_square([[maybe_unused]] const Work<R>& work) {
  if constexpr (kHasSquareKernel<Number<R, 1>>) {
    return with_constant<kSquareSize - kTinySize>(
        work.m - kTinySize, [&](auto more) -> ColumnKernel<R> {
          constexpr int kSize = kTinySize + decltype(more)::value;
          constexpr bool kTurns = kSize <= kTurnedSquareSize<R>;
          constexpr ColumnKernel<R> kForms[2][2] = {
              {square_kernel<R, kSize, false, false>, square_kernel<R, kSize, false, kTurns>},
              {square_kernel<R, kSize, true, false>, square_kernel<R, kSize, true, kTurns>}};
          const Index ldb = by_columns(work.b).column;
          const bool has_gaps = work.a.column != kSize || ldb != kSize || work.c.column != kSize;
          return kForms[has_gaps][work.b.row != 1];
        });
  }
  return nullptr;
}

template ColumnKernel<UnitReal> choose_square<UnitReal>(const Work<UnitReal>&);

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
