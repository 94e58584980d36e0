// What the emulator allows a thread to do. A check returns what is wrong with an access, or null.
#pragma once

#include <algorithm>
#include <functional>
#include <unordered_map>
#include <vector>

namespace emulator {

// Two threads race if they touch one byte between the same two barriers and one of them writes.
// That holds under every schedule, so one schedule finds every race that the input can cause.
class SharedChecks {
 public:
  explicit SharedChecks(size_t bytes) : cells_(bytes / kCellBytes) {}

  void start_block() { block_start_ = ++phase_; }
  void pass_barrier() { phase_++; }

  const char* check(size_t offset, size_t bytes, bool writes, int thread) {
    if (offset + bytes > cells_.size() * kCellBytes) return "is beyond the shared memory";
    for (size_t at = offset / kCellBytes; at < (offset + bytes) / kCellBytes; at++) {
      Cell& cell = cells_[at];
      if (cell.written == phase_ && cell.writer != thread) return "races with a write";
      if (writes) {
        if (cell.read == phase_ && cell.reader != thread) return "races with a read";
        cell.written = phase_;
        cell.writer = thread;
      } else {
        if (cell.written < block_start_) return "finds shared memory that was never written";
        cell.reader = cell.read == phase_ && cell.reader != thread ? kSeveral : thread;
        cell.read = phase_;
      }
    }
    return nullptr;
  }

 private:
  static constexpr size_t kCellBytes = 2;
  static constexpr int kSeveral = -1;

  struct Cell {
    int written, writer, read, reader;
  };

  std::vector<Cell> cells_;
  int phase_ = 0, block_start_ = 0;
};

// A kernel may touch only its footprint, if it has one, and no two threads may write one byte.
class GlobalChecks {
 public:
  explicit GlobalChecks(std::function<bool(const void*, size_t)> is_reachable)
      : is_reachable_(is_reachable) {}

  void allow(const void* at, long long bytes, bool writes) {
    all_reachable_ = all_reachable_ && (bytes <= 0 || can_reach(at, bytes));
    const char* begin = static_cast<const char*>(at);
    (writes ? writable_ : readable_).push_back({begin, begin + bytes, {}});
  }

  // Refuses, from now on, all that was not allowed. Returns whether the GPU can reach the rest.
  bool bound() {
    bounded_ = true;
    merge(readable_);
    merge(writable_);
    return all_reachable_;
  }

  const char* check(const char* at, size_t bytes, bool writes, unsigned thread) {
    if (!bounded_ && !can_reach(at, bytes)) return "is beyond the reach of this GPU";
    if (!bounded_) return writes ? check_any_write(at, bytes, thread) : nullptr;
    std::vector<Range>& ranges = writes ? writable_ : readable_;
    auto range = std::partition_point(ranges.begin(), ranges.end(),
                                      [at](const Range& r) { return r.end <= at; });
    if (range == ranges.end() || at < range->begin || at + bytes > range->end) {
      return "is out of bounds";
    }
    if (writes && range->end - range->begin <= kMostWatchedBytes) {
      range->writers.resize((range->end - range->begin) / 2);
      const auto first = range->writers.begin() + (at - range->begin) / 2;
      for (auto writer = first; writer != first + bytes / 2; writer++) {
        if (*writer != 0 && *writer != thread + 1) return "races with a write to global memory";
        *writer = thread + 1;
      }
    }
    return nullptr;
  }

 private:
  static constexpr long long kMostWatchedBytes = 16 << 20;

  struct Range {
    const char *begin, *end;
    std::vector<unsigned> writers;
  };

  bool can_reach(const void* at, size_t bytes) const {
    return !is_reachable_ || is_reachable_(at, bytes);
  }

  const char* check_any_write(const char* at, size_t bytes, unsigned thread) {
    for (size_t byte = 0; byte < bytes; byte += bytes % 4 == 0 ? 4 : 2) {
      if (writers_.emplace(at + byte, thread).first->second != thread) {
        return "races with a write to global memory";
      }
    }
    return nullptr;
  }

  static void merge(std::vector<Range>& ranges) {
    std::sort(ranges.begin(), ranges.end(), [](auto& x, auto& y) { return x.begin < y.begin; });
    std::vector<Range> merged;
    for (const Range& range : ranges) {
      if (merged.empty() || range.begin > merged.back().end) merged.push_back(range);
      merged.back().end = std::max(merged.back().end, range.end);
    }
    ranges = merged;
  }

  const std::function<bool(const void*, size_t)> is_reachable_;
  bool bounded_ = false, all_reachable_ = true;
  std::unordered_map<const char*, unsigned> writers_;
  std::vector<Range> readable_, writable_;
};

}  // namespace emulator
