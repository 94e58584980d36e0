// The steps of a contraction that sum nothing. Two axes are taken in tiles, of which a
// row is a run along the fastest axis of C.

#include "einsum/entrywise.h"

#include "batch/axes.h"
#include "batch/element.h"
#include "batch/prefetch.h"
#include "batch/tasks.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

// The entries of a tile: enough to hide its set-up, and few enough to stay in L1.
constexpr Index kTileEntries = 2048;
constexpr Index kLeastTileEntries = 64;
constexpr Index kLeastRows = 16;

// The run of a tile that is transposed. Each of its entries keeps a line of the input in cache.
constexpr Index kStridedRun = 32;

// How far ahead A and C are prefetched: memory's latency times its bandwidth (einsum-scaling).
constexpr Index kAheadBytes = 2 << 10;

// How an input lies along a run.
enum class Lie { kAbsent, kRepeated, kAdjacent };

template <class In, class Out>
class Entrywise {
  using R = std::conditional_t<std::is_same_v<In, double>, double, float>;
  static constexpr Index kWidth = kLanes<R>;

  struct Tile {
    const In *a, *b;
    Out* c;
    Axis<3> run, rows;
    R constant;
  };

  using Kernel = void (*)(Tile);

 public:
  static void run(const EntrywiseProblem& p) {
    Axes<3> axes = Axes<3>::read(tail_of(p), p.rank);
    while (axes.rank < 2) axes.add({1, {0, 0, axes.rank == 0}});
    Index a = p.a, b = p.b;
    if (p.inputs == 2 && axes.axis[0].stride[0] < axes.axis[0].stride[1]) {
      std::swap(a, b);
      for (int i = 0; i < axes.rank; i++) std::swap(axes.axis[i].stride[0], axes.axis[i].stride[1]);
    }
    const Axis<3> run = axes.axis[0];
    const bool is_strided = run.stride[0] > 1 || run.stride[2] != 1;
    const int down = row_axis(axes);
    const Axis<3> rows = axes.axis[down];
    const Index width = min(run.size, is_strided && rows.size > 1 ? kStridedRun : kTileEntries);
    Index height = kTileEntries / width;
    for (int i = 1; i < down; i++) height = max(kLeastRows, height / axes.axis[i].size);
    height = min(rows.size, height);
    axes.axis[0] = in_steps(run, width), axes.axis[down] = in_steps(rows, height);
    const Kernel kernel = choose(p.inputs, run, is_strided);
    split(p.call.threads, axes.count(), [&](Index begin, Index end, char*) {
      Cursor<3> at(axes, begin);
      for (Index i = begin; i < end; i++, at.advance()) {
        Tile tile{reinterpret_cast<const In*>(a) + at.offset[0],
                  reinterpret_cast<const In*>(b) + at.offset[1],
                  reinterpret_cast<Out*>(p.c) + at.offset[2],
                  run,
                  rows,
                  static_cast<R>(p.constant)};
        tile.run.size = min(width, run.size - at.index[0] * width);
        tile.rows.size = min(height, rows.size - at.index[down] * height);
        kernel(tile);
      }
    });
  }

 private:
  // The next axis, or that along which A is adjacent, unless the tile would then be tiny.
  static int row_axis(const Axes<3>& axes) {
    int down = 1;
    for (int i = 2; axes.axis[0].stride[0] > 1 && i < axes.rank; i++) {
      if (axes.axis[i].stride[0] == 1) down = i;
    }
    for (int i = 1; i < axes.rank && axes.axis[0].size * axes.axis[down].size < kLeastTileEntries;
         i++) {
      if (axes.axis[i].size > axes.axis[down].size) down = i;
    }
    return down;
  }

  static Axis<3> in_steps(const Axis<3>& x, Index step) {
    return {divide_up(x.size, step), {x.stride[0] * step, x.stride[1] * step, x.stride[2] * step}};
  }

  // Along the run, A's stride is at least B's.
  static Kernel choose(Index inputs, const Axis<3>& run, bool is_strided) {
    if (is_strided || (inputs == 2 && run.stride[0] == 0))
      return inputs == 0 ? by_entries<0> : inputs == 1 ? by_entries<1> : by_entries<2>;
    if (inputs == 0) return by_vectors<Lie::kAbsent, Lie::kAbsent>;
    if (run.stride[0] == 0) return by_vectors<Lie::kRepeated, Lie::kAbsent>;
    if (inputs == 1) return by_vectors<Lie::kAdjacent, Lie::kAbsent>;
    return run.stride[1] == 0 ? by_vectors<Lie::kAdjacent, Lie::kRepeated>
                              : by_vectors<Lie::kAdjacent, Lie::kAdjacent>;
  }

  static BATCHGEMM_INLINE R entry(const In* x) {
    if constexpr (kIsNarrow<In>) {
      return read(x, 1)[0];
    } else {
      return *x;
    }
  }

  template <Lie kA, Lie kB>
  static void by_vectors(Tile t) {
    const Index run = t.run.size, a_row = t.rows.stride[0], b_row = t.rows.stride[1],
                c_row = t.rows.stride[2];
    const auto each_row = [&](Index rows, auto body) BATCHGEMM_LAMBDA {
      for (; rows > 0; rows--, t.a += a_row, t.b += b_row, t.c += c_row) {
        const Vector<R> a = splat(kA == Lie::kRepeated ? entry(t.a) : t.constant);
        const Vector<R> b = splat(kB == Lie::kRepeated ? entry(t.b) : R{1});
        body([&](Index i, Index loaded, Index stored) BATCHGEMM_LAMBDA {
          Vector<R> value = kA == Lie::kAdjacent ? read(t.a + i, loaded) : a;
          if constexpr (kB != Lie::kAbsent)
            value *= kB == Lie::kAdjacent ? read(t.b + i, loaded) : b;
          if constexpr (kA == Lie::kAdjacent) fetch_past(t.a + i, kAheadBytes);
          fetch_past(t.c + i, kAheadBytes);
          write(t.c + i, value, stored);
        });
      }
    };
    if (run >= kWidth) {
      return each_row(t.rows.size, [run](auto step) BATCHGEMM_LAMBDA {
        for (Index i = 0; i < run - kWidth; i += kWidth) step(i, kWidth, kWidth);
        step(run - kWidth, kWidth, kWidth);
      });
    }
    // Where rows adjoin, a short one is taken as a whole vector. Later rows mend what it spills.
    const Index spilling = c_row == run ? max(0, t.rows.size - (kWidth - 1) / run) : 0;
    if ((kA != Lie::kAdjacent || a_row == run) && (kB != Lie::kAdjacent || b_row == run)) {
      each_row(spilling, [](auto step) BATCHGEMM_LAMBDA { step(0, kWidth, kWidth); });
    } else {
      each_row(spilling, [run](auto step) BATCHGEMM_LAMBDA { step(0, run, kWidth); });
    }
    each_row(t.rows.size - spilling, [run](auto step) BATCHGEMM_LAMBDA { step(0, run, run); });
  }

  template <int kInputs>
  static void by_entries(Tile t) {
    if (t.run.size < kWidth && t.rows.size > t.run.size) std::swap(t.run, t.rows);
    for (Index row = 0; row < t.rows.size; row++) {
      for (Index i = 0; i < t.run.size; i++) {
        R value = kInputs == 0 ? t.constant : entry(t.a + i * t.run.stride[0]);
        if constexpr (kInputs == 2) value *= entry(t.b + i * t.run.stride[1]);
        if constexpr (kIsNarrow<Out>) {
          write(t.c + i * t.run.stride[2], splat(value), 1);
        } else {
          t.c[i * t.run.stride[2]] = value;
        }
      }
      t.a += t.rows.stride[0], t.b += t.rows.stride[1], t.c += t.rows.stride[2];
    }
  }
};

template <class Narrow>
void run_narrow(const EntrywiseProblem& p) {
  if (p.from == p.to) return Entrywise<Narrow, Narrow>::run(p);
  p.to == Type::kFloat ? Entrywise<Narrow, float>::run(p) : Entrywise<float, Narrow>::run(p);
}

}  // namespace BATCHGEMM_SET

template <>
Status run_entrywise<kSet>(const EntrywiseProblem& p) {
  if (scratch() == nullptr) return kNoMemory;
  if (p.from == Type::kHalf || p.to == Type::kHalf) {
    run_narrow<Half>(p);
  } else if (p.from == Type::kBfloat16 || p.to == Type::kBfloat16) {
    run_narrow<Bfloat16>(p);
  } else {
    p.to == Type::kFloat ? Entrywise<float, float>::run(p) : Entrywise<double, double>::run(p);
  }
  return kDone;
}

}  // namespace batchgemm
