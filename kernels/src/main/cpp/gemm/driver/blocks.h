// One thread's loop over a run of matrices no larger than a piece. It takes a block of a few
// kilobytes at a time through these steps, leaving out those that the work does not need:
//
//   gather (widen, close strides) -> transpose -> kernel -> scatter (scale, narrow) -> stream
#pragma once

#include <string>

#include "batch/streamer.h"
#include "gemm/driver/kernel_choice.h"
#include "gemm/driver/output.h"
#include "gemm/driver/prefetcher.h"
#include "gemm/driver/traffic.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

// Made once for a layout, and then only read, by any number of threads.
template <class N, class In, class Out>
class BlockPlan {
  using R = typename N::Real;

 public:
  // `work` gives the layout and the largest count of what run() will be given.
  BATCHGEMM_APART BlockPlan(const Work<In, Out>& work, bool by_dots, bool from_memory = false)
      : BlockPlan(work, needs_of<N>(work, by_dots), by_dots, from_memory) {}

  std::string describe() const {
    return std::string(kernel_.name()) + (a_.copies() || b_.copies() ? ", gathering" : "") +
           (kernel_.transposes() ? ", transposing" : "") + (scatters_ ? ", scattering" : "") +
           (streams_ || kernel_.streams() ? ", streaming" : "");
  }

  bool sweeps_in_place() const { return kernel_.sweeps() && is_one_pass_; }

  BATCHGEMM_INLINE void run(const Work<In, Out>& work, char* scratch) const {
    if constexpr (std::is_same_v<Work<In, Out>, Work<R>>) {
      if (alone_ != nullptr) return alone_(work);
    }
    run_blocks(work, scratch);
  }

 private:
  BlockPlan(const Work<In, Out>& work, Needs needs, bool by_dots, bool from_memory)
      : a_(work.a, work.m, work.k, work.count, needs.a, Buffer::kGatheredA, Buffer::kColumnsOfA),
        b_(work.b, work.k, work.n, work.count, needs.b, Buffer::kGatheredB, Buffer::kColumnsOfB),
        scatters_(needs.scatters),
        converts_(a_.copies() || b_.copies() || scatters_),
        waits_(from_memory && waits_for_memory<N>(work)),
        // With a vector, nearly all traffic is one stream, which the processor follows better
        // alone.
        opens_pages_(waits_ && kProcessor.opens_pages && min(work.m, work.n) > 1),
        kernel_(staged(work, 0, {}, nullptr), by_dots, needs.tiny, from_memory && !converts_),
        streams_(from_memory && !kernel_.streams() && should_stream<N>(work)) {
    if (work.count > 1) plan_blocks(work);
    if (!converts_ && !streams_ && !bursts_ && !opens_pages_) alone_ = kernel_.alone();
  }

  BATCHGEMM_APART void run_blocks(const Work<In, Out>& work, char* scratch) const {
    Lookahead ahead = ahead_;
    if (kernel_.streams()) return multiply(work, ahead, {true, false}, scratch);
    Streamer streamer(buffer<char>(scratch, Buffer::kStreamed), work.c.start);
    Work<In, Out> block = work;
    if (streams_) block.c.start = streamer.block(), block.c.ahead = 0;
    if (is_interleaved_) aim_at_next_block(block);
    for (Index p = 0; p < work.count; p += block_) {
      block.count = min(block_, work.count - p);
      if (bursts_ || kernel_.tiles() > 0) look_ahead(work, p, ahead);
      multiply(block, ahead, {p == 0, p + block_ + kTinyRound <= work.count}, scratch);
      if (streams_) {
        streamer.send(block.count * block.c.next * sizeof(Out));
      } else {
        block.c.skip(block.count);
      }
      if (opens_pages_) {
        ahead_a_.open_input(block.a.start, block_), ahead_b_.open_input(block.b.start, block_);
        ahead_c_.open_result(streams_ ? streamer.destination() : block.c.start, block_);
      }
      block.a.skip(block.count), block.b.skip(block.count);
    }
    if (streams_) streamer.finish();
  }

  // The work as the kernel sees it, once `count` of its inputs are copied.
  BATCHGEMM_INLINE Work<R> staged(const Work<In, Out>& w, Index count, Place place,
                                  char* scratch) const {
    return {w.m,
            w.n,
            w.k,
            w.count,
            a_.fetch(w.a, count, place, scratch),
            b_.fetch(w.b, count, place, scratch),
            scatters_ ? dense<N>(buffer<R>(scratch, Buffer::kProducts), w.m, w.n)
                      : w.c.template as<R>(),
            scatters_ ? w.factors.unscaled(0) : w.factors};
  }

  BATCHGEMM_INLINE void multiply(const Work<In, Out>& block, Lookahead& ahead, Place place,
                                 char* scratch) const {
    if constexpr (std::is_same_v<Work<In, Out>, Work<R>>) {
      if (!converts_) return kernel_.run(block, ahead, place, scratch);
    }
    convert_and_multiply(block, ahead, place, scratch);
  }

  BATCHGEMM_APART void convert_and_multiply(const Work<In, Out>& block, Lookahead& ahead,
                                            Place place, char* scratch) const {
    const Work<R> inner = staged(block, block.count, place, scratch);
    kernel_.run(inner, ahead, place, scratch);
    if (scatters_) deliver<N>(inner.c.at(0), block.c, block.m, block.n, block.count, block.factors);
  }

  // Each entry of interleaved matrices is a stream of its own.
  void aim_at_next_block(Work<In, Out>& w) const {
    if (is_interleaved<N>(w.a, w.m, w.k)) w.a.ahead = block_ * N::kParts * sizeof(In);
    if (is_interleaved<N>(w.b, w.k, w.n)) w.b.ahead = block_ * N::kParts * sizeof(In);
    if (is_interleaved<N>(w.c, w.m, w.n)) w.c.ahead = block_ * N::kParts * sizeof(Out);
  }

  void plan_blocks(const Work<In, Out>& w) {
    ahead_a_ = Prefetcher<In>::template of<N>(w.a, w.m, w.k);
    ahead_b_ = Prefetcher<In>::template of<N>(w.b, w.k, w.n);
    ahead_c_ = Prefetcher<Out>::template of<N>(w.c, w.m, w.n);
    is_one_pass_ = !kernel_.copies() && !converts_ && kernel_.tiles() <= 1;
    const bool is_apart = ahead_a_.is_apart() || ahead_b_.is_apart() || ahead_c_.is_apart();
    // A tile of one column prefetches past its own pointers, and ignores the Lookahead.
    ahead_.jumps = is_apart && kernel_.tiles() > 0 && w.n > 1;
    bursts_ = !ahead_.jumps &&
              (ahead_a_.wants_bursts() || ahead_b_.wants_bursts() || ahead_c_.wants_bursts());

    Index bytes =
        is_one_pass_ ? tuning::kOnePassBlockBytes : kProcessor.level1_bytes / tuning::kBlocksPerL1;
    if (waits_ || kernel_.copies()) bytes = tuning::kStagedBlockBytes;
    const bool leads_by_blocks = bursts_ || (is_apart && !is_one_pass_);
    if (leads_by_blocks) bytes = tuning::kApartBlockBytes;
    block_ = kernel_.round() * max(1, bytes / (kernel_.round() * w.entries() * N::kBytes));

    is_interleaved_ = is_interleaved<N>(w.a, w.m, w.k) || is_interleaved<N>(w.b, w.k, w.n) ||
                      is_interleaved<N>(w.c, w.m, w.n);
    if (is_interleaved_) {
      const Index run = kProcessor.interleaved_run_bytes / N::kBytes;
      const Index largest = max(w.m * w.n, max(w.m, w.n) * w.k) * N::kBytes;
      block_ = min(divide_up(block_, run) * run, max(1, tuning::kInterleavedBlockBytes / largest));
    }
    if (is_apart) {
      const Index fetched = ahead_a_.bytes() + ahead_b_.bytes() + ahead_c_.bytes();
      lead_ = max(divide_up(tuning::kApartPrefetchBytes, fetched), leads_by_blocks ? block_ : 0);
    }
    if (kernel_.tiles() > 0) share_among_tiles(w);
  }

  // All cursors move at one pace. One with little to fetch follows the fastest, as far past a small
  // operand it could meet unmapped pages, where each prefetch costs a walk of the page tables.
  void share_among_tiles(const Work<In, Out>& w) {
    const auto moves = [](const auto& x) { return x.ahead != 0 || x.list != nullptr; };
    const Index bytes[] = {moves(w.a) ? ahead_a_.bytes() : 0, moves(w.b) ? ahead_b_.bytes() : 0,
                           moves(w.c) && !streams_ ? ahead_c_.bytes() : 0};
    const int fastest = bytes[2] > max(bytes[0], bytes[1]) ? 2 : bytes[1] > bytes[0];
    for (int x = 0; x < 3; x++) {
      const Index overrun = (bytes[fastest] - bytes[x]) / kernel_.tiles();
      const bool has_little =
          bytes[x] == 0 ||
          (!ahead_.jumps && overrun > tuning::kMostOverrun * max(kCacheLine, bytes[x]));
      followed_[x] = has_little ? fastest : x;
      ahead_.share[x] = divide_up(bytes[followed_[x]], kernel_.tiles());
    }
    ahead_.pace = max(1, divide_up(ahead_.share[fastest], w.k));
  }

  BATCHGEMM_APART void look_ahead(const Work<In, Out>& w, Index p, Lookahead& ahead) const {
    if (ahead.jumps) {
      const Index first = min(p + lead_, w.count - 1);
      ahead.last = w.count - 1 - (w.is_listed() ? first : 0);
      ahead.coming[0] = ahead_a_.coming(w.a, p, first);
      ahead.coming[1] = ahead_b_.coming(w.b, p, first);
      ahead.coming[2] = ahead_c_.coming(w.c, p, first);
      for (int x = 0; x < 3; x++) ahead.coming[x] = ahead.coming[followed_[x]];
    } else if (kernel_.tiles() > 0) {
      const Index early = is_one_pass_ ? 0 : block_;
      ahead.cursor[0] = ahead_a_.aim(w.a, p, early);
      ahead.cursor[1] = ahead_b_.aim(w.b, p, early);
      ahead.cursor[2] = ahead_c_.aim(w.c, p, early);
      for (int x = 0; x < 3; x++) ahead.cursor[x] = ahead.cursor[followed_[x]];
    }
    if (bursts_) {
      const Index begin = p + lead_, end = min(begin + block_, w.count);
      ahead_a_.burst(w.a, begin, end), ahead_b_.burst(w.b, begin, end);
      ahead_c_.burst(w.c, begin, end);
    }
  }

  Input<N, In> a_, b_;
  bool scatters_, converts_, waits_, opens_pages_;
  KernelChoice<N> kernel_;
  bool streams_;                     // Through the Streamer.
  ColumnKernel<R> alone_ = nullptr;  // Where there is no other step, so that blocks gain nothing.
  bool is_one_pass_ = true, is_interleaved_ = false, bursts_ = false;
  Prefetcher<In> ahead_a_, ahead_b_;
  Prefetcher<Out> ahead_c_;
  Lookahead ahead_;
  int followed_[3] = {0, 1, 2};  // The operand at which each of its cursors aims.
  Index block_ = 1;
  Index lead_ = 0;  // How many matrices ahead those that lie apart are prefetched.
};

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
