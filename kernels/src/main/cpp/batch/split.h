// Cuts a length into the fewest parts of at most some size, which differ by at most 1.
#pragma once

namespace batchgemm {
inline namespace BATCHGEMM_SET {

struct Split {
  Index parts, size, larger;  // The first `larger` parts have size + 1.

  Split() = default;
  Split(Index length, Index most)
      : parts(length <= most ? 1 : divide_up(length, most)),
        size(length <= most ? length : length / parts),
        larger(length - size * parts) {}

  Index start(Index part) const { return part * size + min(part, larger); }
  Index size_of(Index part) const { return size + (part < larger); }
  Index largest() const { return size + (larger > 0); }
};

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
