#include "einsum/blocks.h"

#include <algorithm>
#include <atomic>

#include "runtime/workers.h"

namespace batchgemm {
namespace {

// A letter or an axis of the ellipsis for each.
constexpr int kMostCuts = 52 + 32;

// A, B and C.
constexpr int kAddresses = 3;

// The routines that run on a block leave the last buffer alone.
constexpr Index kBlockMemory = (kScratchBuffers - 1) * kScratchBufferBytes;

// A tensor that moves further from block to block is not read in one run.
constexpr Index kMostOpenedBytes = 1 << 20;

// Has the pages of a tensor's next block looked up, which the kernels do only in calls that are
// larger than the caches. That gains 5% (einsum-jobs). A prefetch cannot fault.
void open_pages(Index address, Index move) {
  for (Index offset = 0; move <= kMostOpenedBytes && offset < move; offset += kPage) {
    __builtin_prefetch(reinterpret_cast<const void*>(address + move + offset), 0, 2);
    asm volatile("");  // GCC deletes a loop that only prefetches.
  }
}

// A call is a routine's handle, the length of its record and the record. For each address there
// follow its word in the record, whether it counts from the block's memory, its move from chunk to
// chunk and its move along each cut.
class Runner {
 public:
  explicit Runner(const Blocks& blocks) : blocks_(blocks), cuts_(tail_of(blocks)) {
    const Index* call = cuts_ + 2 * blocks.cuts;
    for (auto& lists : lists_) {
      for (int adds = 0; adds <= (blocks.terms > 1); adds++) {
        lists[adds] = call;
        for (Index step = 0; step < blocks.steps; step++)
          call += 2 + call[1] + kAddresses * (3 + blocks.cuts);
      }
    }
  }

  // A task is one chunk of one group.
  void run(Index task, char* memory) const {
    const Index chunk = task % blocks_.chunks;
    const Index begin = first_term(chunk), end = first_term(chunk + 1);
    for (Index term = begin; term < end; term++) {
      Index left[2] = {task / blocks_.chunks, term}, place[kMostCuts];
      for (Index cut = blocks_.cuts; cut-- > 0;) {
        Index& number = left[cuts_[2 * cut + 1]];
        place[cut] = number % cuts_[2 * cut], number /= cuts_[2 * cut];
      }
      const Index last = blocks_.cuts - 1;
      const Index* call = lists_[place[last] + 1 == cuts_[2 * last]][term > begin];
      for (Index step = 0; step < blocks_.steps; step++) call = make(call, place, chunk, memory);
    }
  }

  Status status() const { return status_; }

 private:
  Index first_term(Index chunk) const {
    return blocks_.terms / blocks_.chunks * chunk + min(chunk, blocks_.terms % blocks_.chunks);
  }

  // Returns the next call.
  const Index* make(const Index* call, const Index* place, Index chunk, char* memory) const {
    Index record[kMostStepWords];
    std::copy_n(call + 2, call[1], record);
    const Index* patch = call + 2 + call[1];
    for (int x = 0; x < kAddresses; x++, patch += 3 + blocks_.cuts) {
      Index& address = record[patch[0]];
      address += patch[1] * reinterpret_cast<Index>(memory) + patch[2] * chunk;
      for (Index cut = 0; cut < blocks_.cuts; cut++) address += patch[3 + cut] * place[cut];
      open_pages(address, patch[2 + blocks_.cuts]);
    }
    const Status status = reinterpret_cast<const Routine*>(call[0])->run(record);
    if (status != kDone) status_ = status;
    return patch;
  }

  const Blocks& blocks_;
  const Index* const cuts_;
  const Index* lists_[2][2] = {};
  mutable std::atomic<Status> status_{kDone};
};

}  // namespace

Status run_blocks(Blocks& blocks) {
  if (scratch() == nullptr) return kNoMemory;
  const Runner runner(blocks);
  const Task task = [](const void* context, Index number, char* own) {
    static_cast<const Runner*>(context)->run(number, own + kBlockMemory);
  };
  run_tasks(blocks.call.threads, blocks.groups * blocks.chunks, task, &runner);
  return runner.status();
}

}  // namespace batchgemm
