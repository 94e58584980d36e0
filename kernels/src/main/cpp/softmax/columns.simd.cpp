// The softmax of each column of dense row-major matrices, and its gradient. A vector holds one row
// of several columns. Such a strip is read once into working memory and written once from there.

#include "batch/tasks.h"
#include "softmax/exp.h"
#include "softmax/job.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

template <class R>
class Columns {
 public:
  static void run(const SoftmaxJob& job) {
    split(job.call.threads, job.examples * job.heads, [&](Index begin, Index end, char* own) {
      Vector<R>* const strip = reinterpret_cast<Vector<R>*>(own);
      for (Index matrix = begin; matrix < end; matrix++) {
        for (Index query = 0; query < job.queries; query += kLanes<R>) {
          const Index start = matrix * job.keys * job.queries + query;
          const Mask<R> lanes = first<R>(min(kLanes<R>, job.queries - query));
          if (job.gradient == 0) {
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
    const Index keys = job.keys, queries = job.queries, mask_stride = job.mask_key_stride;
    R* const scores = at(job.address, start);
    const R* const mask = job.mask == 0 ? nullptr : at(job.mask, example * job.mask_example_stride);
    const R penalty = static_cast<R>(job.mask_penalty);
    Vector<R> most = splat(-std::numeric_limits<R>::infinity()), sum{};
    for (Index key = 0; key < keys; key++) {
      Vector<R> score = load(scores + key * queries, lanes);
      if (mask != nullptr) score += (mask[key * mask_stride] - 1) * penalty;
      strip[key] = score;
      most = score > most ? score : most;
    }
    for (Index key = 0; key < keys; key++) {
      strip[key] = exp_of_nonpositive<R>(strip[key] - most);
      sum += strip[key];
    }
    const Vector<R> share = 1 / sum;
    for (Index key = 0; key < keys; key++) store(scores + key * queries, strip[key] * share, lanes);
  }

  BATCHGEMM_INLINE static void to_score_gradient(const SoftmaxJob& job, Index start, Mask<R> lanes,
                                                 Vector<R>* strip) {
    const Index keys = job.keys, queries = job.queries;
    const R* const weights = at(job.address, start);
    R* const gradient = at(job.gradient, start);
    Vector<R> mean{};
    for (Index key = 0; key < keys; key++) {
      strip[2 * key] = load(weights + key * queries, lanes);
      strip[2 * key + 1] = load(gradient + key * queries, lanes);
      mean = fma(strip[2 * key], strip[2 * key + 1], mean);
    }
    for (Index key = 0; key < keys; key++) {
      store(gradient + key * queries, strip[2 * key] * (strip[2 * key + 1] - mean), lanes);
    }
  }
};

}  // namespace BATCHGEMM_SET

template <>
Status run_softmax<kSet>(const SoftmaxJob& job) {
  const Index most_keys = kScratchBuffers * kScratchBufferBytes / (2 * kVectorBytes);
  if (job.keys > most_keys || scratch() == nullptr) return kNoMemory;
  if (job.type == Type::kFloat) {
    Columns<float>::run(job);
  } else {
    Columns<double>::run(job);
  }
  return kDone;
}

}  // namespace batchgemm
