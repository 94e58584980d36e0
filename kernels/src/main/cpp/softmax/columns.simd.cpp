// The softmax of each column of dense row-major matrices, and its gradient. A vector holds one row
// of several columns. Such a strip is read once into working memory and written once from there.
#include "batch/tasks.h"
#include "softmax/exp.h"
#include "softmax/job.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

// With kStaged false, a strip is too long for the working memory, and every pass reads the matrix.
template <class R, bool kStaged>
class Columns {
 public:
  static void run(const SoftmaxJob& job) {
    split(job.call.threads, job.examples * job.heads, [&](Index begin, Index end, char* own) {
      Vector<R>* const strip = reinterpret_cast<Vector<R>*>(own);
      for (Index matrix = begin; matrix < end; matrix++) {
        for (Index query = 0; query < job.columns; query += kLanes<R>) {
          const Index start = matrix * job.rows * job.columns + query;
          const Mask<R> lanes = first<R>(min(kLanes<R>, job.columns - query));
          if (job.step == SoftmaxJob::Step::kWeights) {
            to_weights(job, matrix / job.heads, start, lanes, strip);
          } else {
            to_score_gradient(job, start, lanes, strip);
          }
        }
      }
    });
  }

 private:
  static R* at(Index address, Index offset) { return reinterpret_cast<R*>(address) + offset; }

  BATCHGEMM_INLINE static void to_weights(const SoftmaxJob& job, Index example, Index start,
                                          Mask<R> lanes, Vector<R>* strip) {
    const Index keys = job.rows, queries = job.columns, mask_stride = job.mask.key_stride;
    R* const scores = at(job.out.address, start);
    const R* const mask =
        job.mask.address == 0 ? nullptr : at(job.mask.address, example * job.mask.example_stride);
    const R penalty = static_cast<R>(job.mask.penalty);
    const auto kept = [&](Index key) BATCHGEMM_LAMBDA {
      return kStaged ? strip[key] : Vector<R>{load(scores + key * queries, lanes)};
    };
    const auto keep = [&](Index key, Vector<R> value) BATCHGEMM_LAMBDA {
      if constexpr (kStaged) {
        strip[key] = value;
      } else {
        store(scores + key * queries, value, lanes);
      }
    };
    const Vector<R> lowest = splat(-std::numeric_limits<R>::infinity());
    Vector<R> most = lowest, sum{};
    for (Index key = 0; key < keys; key++) {
      Vector<R> score = load(scores + key * queries, lanes);
      if (mask != nullptr) {
        const Vector<R> entry = splat(mask[key * mask_stride]);
        score = entry == 0 ? lowest : score + (entry - 1) * penalty;
      }
      keep(key, score);
      most = score > most ? score : most;
    }
    for (Index key = 0; key < keys; key++) {
      const Vector<R> power = exp_of_nonpositive<R>(kept(key) - most);
      keep(key, power);
      sum += power;
    }
    const Vector<R> share = 1 / sum;
    for (Index key = 0; key < keys; key++) {
      Vector<R> weight = kept(key) * share;
      // The product is NaN where every key is hidden.
      if (mask != nullptr) weight = splat(mask[key * mask_stride]) == 0 ? Vector<R>{} : weight;
      store(scores + key * queries, weight, lanes);
    }
  }

  BATCHGEMM_INLINE static void to_score_gradient(const SoftmaxJob& job, Index start, Mask<R> lanes,
                                                 Vector<R>* strip) {
    const Index keys = job.rows, queries = job.columns;
    const R* const weights = at(job.in.address, start);
    R* const gradient = at(job.out.address, start);
    Vector<R> mean{};
    for (Index key = 0; key < keys; key++) {
      const Vector<R> weight = load(weights + key * queries, lanes);
      const Vector<R> upstream = load(gradient + key * queries, lanes);
      if constexpr (kStaged) {
        strip[2 * key] = weight;
        strip[2 * key + 1] = upstream;
      }
      mean = fma(weight, upstream, mean);
    }
    for (Index key = 0; key < keys; key++) {
      const Vector<R> weight =
          kStaged ? strip[2 * key] : Vector<R>{load(weights + key * queries, lanes)};
      const Vector<R> upstream =
          kStaged ? strip[2 * key + 1] : Vector<R>{load(gradient + key * queries, lanes)};
      store(gradient + key * queries, weight * (upstream - mean), lanes);
    }
  }
};

template <class R>
void run_columns(const SoftmaxJob& job) {
  // An idle thread keeps what it has touched of its working memory, so only one buffer is used.
  const bool staged = 2 * job.rows * kVectorBytes <= kScratchBufferBytes;
  staged ? Columns<R, true>::run(job) : Columns<R, false>::run(job);
}

}  // namespace BATCHGEMM_SET

template <>
Status run_softmax<kSet>(const SoftmaxJob& job) {
  if (scratch() == nullptr) return kNoMemory;
  job.in.type == Type::kFloat ? run_columns<float>(job) : run_columns<double>(job);
  return kDone;
}

}  // namespace batchgemm
