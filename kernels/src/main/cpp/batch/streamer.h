// Writes a C that is too large to stay in cache, without first reading it as plain stores would.
// Streaming stores must fill whole cache lines, so kernels write a block of matrices to a buffer in
// L1, and it leaves from there.
#pragma once

namespace batchgemm {
inline namespace BATCHGEMM_SET {

class Streamer {
 public:
  // The first line of the buffer keeps the end of the last block, until the next one completes it.
  Streamer(char* buffer, Index destination)
      : block_(buffer + kCacheLine), end_(reinterpret_cast<char*>(destination)) {}

  // Where the kernels are to write.
  Index block() const { return reinterpret_cast<Index>(block_); }

  // Where the next block belongs.
  Index destination() const { return reinterpret_cast<Index>(end_); }

  // Appends the block to what has been sent.
  BATCHGEMM_INLINE void send(Index bytes) {
    char *const from = block_, *const to = end_;
    Index at = -kept_;
    if (const Index head = (-destination() - at) & (kCacheLine - 1);
        __builtin_expect(head > 0, false)) {
      at = min(head, bytes);
      std::memcpy(to, from, at);
    }
    for (; at + kCacheLine <= bytes; at += kCacheLine) {
      BATCHGEMM_UNROLL
      for (Index i = 0; i < kCacheLine; i += kVectorBytes) stream(to + at + i, load(from + at + i));
    }
    BATCHGEMM_UNROLL
    for (Index i = -kCacheLine; i < 0; i += kVectorBytes) store(from + i, load(from + bytes + i));
    end_ = to + bytes, kept_ = bytes - at;
  }

  void finish() const {
    std::memcpy(end_ - kept_, block_ - kept_, kept_);
    finish_streams();
  }

 private:
  char *block_, *end_;
  Index kept_ = 0;
};

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
