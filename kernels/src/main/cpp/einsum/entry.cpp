#include "einsum/blocks.h"
#include "einsum/entrywise.h"

namespace batchgemm {
namespace {

Status run(EntrywiseProblem& problem) {
  return with_set(problem.call.instruction_set,
                  [&](auto set) { return run_entrywise<set>(problem); });
}

#define FIELD(member) BATCHGEMM_FIELD(EntrywiseProblem, member)
const Routine kEntrywise("entrywise",
                         {FIELD(from), FIELD(to), FIELD(inputs), FIELD(constant), FIELD(a),
                          FIELD(b), FIELD(c), FIELD(rank)},
                         run);
#undef FIELD

#define FIELD(member) BATCHGEMM_FIELD(Blocks, member)
const Routine kBlocks("blocks",
                      {FIELD(cuts), FIELD(steps), FIELD(groups), FIELD(terms), FIELD(chunks)},
                      run_blocks);

const Constants kLimits("blocks.most",
                        {{"bytes", kScratchBufferBytes}, {"step_words", kMostStepWords}});

}  // namespace
}  // namespace batchgemm
