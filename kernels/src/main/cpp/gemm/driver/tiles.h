// How the tile kernel covers a matrix.
#pragma once

#include "batch/split.h"
#include "gemm/kernel/kernels.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

// Covers a matrix with tiles of nearly equal size.
template <class N>
class TilePlan {
  using R = typename N::Real;

 public:
  void prepare(const Work<R>& work) {
    down_ = Split(divide_up(work.m, N::kPerVector), tile_vectors<N>(work.n));
    across_ = Split(work.n, max(1, tile_columns<N>(down_.largest())));
    for (int v = 0; v <= (down_.larger > 0); v++) {
      for (int c = 0; c <= (across_.larger > 0); c++) {
        kernels_[v][c] = choose_tile<N>(work, down_.size + v, across_.size + c);
      }
    }
  }

  Index tiles() const { return down_.parts * across_.parts; }

  BATCHGEMM_INLINE void run(const Work<R>& work, Lookahead& ahead) const {
    for (Index down = 0, i = 0; down < down_.parts; down++) {
      const bool taller = down < down_.larger;
      const Index rows = min((down_.size + taller) * N::kPerVector, work.m - i);
      for (Index across = 0, j = 0; across < across_.parts; across++) {
        const bool wider = across < across_.larger;
        kernels_[taller][wider](work, ahead, i, j, rows);
        ahead.end_tile();
        j += across_.size + wider;
      }
      i += rows;
    }
  }

 private:
  Split down_, across_;
  TileKernel<R> kernels_[2][2];
};

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
