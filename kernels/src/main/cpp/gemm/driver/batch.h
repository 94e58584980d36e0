// One thread's loop over a batch of matrices no larger than a piece. It takes a block of a few
// kilobytes at a time through these steps, leaving out those that the work does not need:
//
//   gather (widen, close strides) -> transpose -> kernel -> scatter (scale, narrow) -> stream
#pragma once

#include <cstdio>

#include "batch/streamer.h"
#include "gemm/driver/buffers.h"
#include "gemm/driver/input.h"
#include "gemm/driver/kernel_choice.h"
#include "gemm/driver/prefetcher.h"
#include "gemm/driver/traffic.h"
#include "gemm/kernel/convert.h"
#include "simd/processor.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

template <class N, class In, class Out>
class Batch {
  using R = typename N::Real;

 public:
  // `work` gives the layout and the largest count of what run() will be given. Work that comes
  // `from_memory` must be given to it whole, and once.
  Batch(const Work<In, Out>& work, char* scratch, bool from_memory = false)
      : a_(work.a, work.m, work.k, should_gather_a(work), buffer<R>(scratch, Buffer::kGatheredA)),
        b_(work.b, work.k, work.n, should_gather_b(work), buffer<R>(scratch, Buffer::kGatheredB)),
        scatters_(!std::is_same_v<Out, R> || work.c.row != N::kParts),
        waits_(from_memory && waits_for_memory<N>(work)),
        opens_pages_(waits_ && kProcessor.opens_pages),
        inner_{work.m,
               work.n,
               work.k,
               work.count,
               a_.fetch(work.a, 0, false),
               b_.fetch(work.b, 0, false),
               scatters_ ? dense<N>(buffer<R>(scratch, Buffer::kProducts), work.m, work.n)
                         : work.c.template as<R>(),
               scatters_ ? work.factors.unscaled(0) : work.factors},
        converts_(a_.copies() || b_.copies() || scatters_),
        kernel_(inner_, scratch, from_memory && !converts_),
        streams_(from_memory && !kernel_.streams() && should_stream<N>(work)),
        streamer_(buffer<char>(scratch, Buffer::kStreamed), work.c.start) {
    if (work.count > 1) plan_blocks(work);
  }

  // The text lasts until this thread's next call.
  const char* describe() const {
    thread_local char text[64];
    std::snprintf(text, sizeof text, "%s%s%s", kernel_.name(),
                  kernel_.transposes() ? ", transposing" : "",
                  streams_ || kernel_.streams() ? ", streaming" : "");
    return text;
  }

  void run(const Work<In, Out>& work) {
    if (kernel_.streams()) return multiply(work, true);
    Work<In, Out> block = work;
    if (streams_) block.c.start = streamer_.block();
    for (Index p = 0; p < work.count; p += block_) {
      block.count = min(block_, work.count - p);
      if (looks_ahead_) look_ahead(work, p);
      multiply(block, p == 0);
      if (streams_) {
        streamer_.send(block.count * block.c.next * sizeof(Out));
      } else {
        block.c.skip(block.count);
      }
      if (opens_pages_) open_pages(block);
      block.a.skip(block.count), block.b.skip(block.count);
    }
    if (streams_) streamer_.finish();
  }

 private:
  BATCHGEMM_INLINE void open_pages(const Work<In, Out>& block) const {
    ahead_a_.open_input(block.a.start, block_);
    ahead_b_.open_input(block.b.start, block_);
    ahead_c_.open_result(streams_ ? streamer_.destination() : block.c.start, block_);
  }

  BATCHGEMM_INLINE void multiply(const Work<In, Out>& block, bool is_first) {
    if constexpr (std::is_same_v<Work<In, Out>, Work<R>>) {
      if (!converts_) return kernel_.run(block, ahead_, is_first);
    }
    convert_and_multiply(block, is_first);
  }

  BATCHGEMM_APART void convert_and_multiply(const Work<In, Out>& block, bool is_first) {
    inner_.count = block.count;
    inner_.a = a_.fetch(block.a, block.count, is_first);
    inner_.b = b_.fetch(block.b, block.count, is_first);
    if (!scatters_) inner_.c = block.c.template as<R>();
    kernel_.run(inner_, ahead_, is_first);
    if (scatters_)
      scatter<N>(inner_.c.at(0), block.c, block.m, block.n, block.count, block.factors);
  }

  static bool should_gather_a(const Work<In, Out>& w) {
    if (w.a.row != N::kParts) return w.a.column != N::kParts;
    return w.n >= tuning::kGatherReuse && w.a.column > w.m * N::kParts;
  }

  static bool should_gather_b(const Work<In, Out>& w) {
    if (is_scattered<N>(w.b) && w.m > N::kPerVector && w.n > tuning::kDotColumns) return true;
    return w.m >= tuning::kGatherReuse && w.b.row != N::kParts && w.b.row > w.n * N::kParts;
  }

  void plan_blocks(const Work<In, Out>& w) {
    ahead_a_ = {w.a, w.m, w.k, N::kParts};
    ahead_b_ = {w.b, w.k, w.n, N::kParts};
    ahead_c_ = {w.c, w.m, w.n, N::kParts};
    is_one_pass_ = !kernel_.copies() && !converts_ && kernel_.tiles() <= 1;
    const bool is_apart = ahead_a_.is_apart() || ahead_b_.is_apart() || ahead_c_.is_apart();
    // A tile of one column prefetches past its own pointers, and ignores the Lookahead.
    ahead_.jumps = is_apart && kernel_.tiles() > 0 && w.n > 1;
    bursts_ = !ahead_.jumps &&
              (ahead_a_.wants_bursts() || ahead_b_.wants_bursts() || ahead_c_.wants_bursts());
    looks_ahead_ = bursts_ || kernel_.tiles() > 0;

    Index bytes =
        is_one_pass_ ? tuning::kOnePassBlockBytes : kProcessor.level1_bytes / tuning::kBlocksPerL1;
    if (waits_ || kernel_.copies()) bytes = tuning::kStagedBlockBytes;
    const bool leads_by_blocks = bursts_ || (is_apart && !is_one_pass_);
    if (leads_by_blocks) bytes = tuning::kApartBlockBytes;
    block_ = kernel_.round() * max(1, bytes / (kernel_.round() * w.entries() * N::kBytes));

    if (is_apart) {
      const Index fetched = ahead_a_.bytes() + ahead_b_.bytes() + ahead_c_.bytes();
      lead_ = max(divide_up(tuning::kApartPrefetchBytes, fetched), leads_by_blocks ? block_ : 0);
    }
    if (kernel_.tiles() > 0) share_among_tiles(w.k);
  }

  void share_among_tiles(Index k) {
    const Index bytes[] = {ahead_a_.bytes(), ahead_b_.bytes(), streams_ ? 0 : ahead_c_.bytes()};
    for (int x = 0; x < 3; x++) {
      ahead_.share[x] = divide_up(bytes[x], kernel_.tiles());
      ahead_.pace = max(ahead_.pace, divide_up(ahead_.share[x], k));
    }
  }

  BATCHGEMM_APART void look_ahead(const Work<In, Out>& w, Index p) {
    if (ahead_.jumps) {
      const Index first = min(p + lead_, w.count - 1);
      ahead_.last = w.count - 1 - first;
      ahead_.coming[0] = w.a.from(first).in_bytes();
      ahead_.coming[1] = w.b.from(first).in_bytes();
      ahead_.coming[2] = streams_ ? Matrices<char>{streamer_.block(), nullptr, 0, 0, 0}
                                  : w.c.from(first).in_bytes();
    } else if (kernel_.tiles() > 0) {
      const Index early = is_one_pass_ ? 0 : block_;
      ahead_.cursor[0] = ahead_a_.aim(w.a, p, early);
      ahead_.cursor[1] = ahead_b_.aim(w.b, p, early);
      ahead_.cursor[2] = streams_ ? streamer_.block() : ahead_c_.aim(w.c, p, early);
    }
    if (bursts_) {
      const Index begin = p + lead_, end = min(begin + block_, w.count);
      ahead_a_.burst(w.a, begin, end), ahead_b_.burst(w.b, begin, end);
      ahead_c_.burst(w.c, begin, end);
    }
  }

  Input<N, In> a_, b_;
  bool scatters_, waits_, opens_pages_, is_one_pass_ = true, bursts_ = false;
  Work<R> inner_;
  bool converts_, looks_ahead_ = true;
  KernelChoice<N> kernel_;
  bool streams_;  // Through the Streamer.
  Streamer streamer_;
  Prefetcher<In> ahead_a_, ahead_b_;
  Prefetcher<Out> ahead_c_;
  Lookahead ahead_;
  Index block_ = 1;
  Index lead_ = 0;  // How many matrices ahead those that lie apart are prefetched.
};

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
