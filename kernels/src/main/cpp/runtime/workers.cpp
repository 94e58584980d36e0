// OpenMP would give each calling thread a team of its own, and so no bound on their number.
//
// The library must load on older systems than the one that built it. So this file does without
// try_lock(), an untimed wait(), aligned new and pthread_setname_np(), which would tie it to that.
#include "runtime/workers.h"

#ifdef __linux__
#include <sched.h>
#include <sys/prctl.h>
#include <unistd.h>
#endif

#include <algorithm>
#include <atomic>
#include <cfenv>
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <new>
#include <thread>

#include "runtime/tuning.h"

namespace batchgemm {
namespace {

constexpr Index kMostThreads = 256;
constexpr std::chrono::hours kLongestSleep{24};

struct Job {
  Index threads, count;
  Task task;
  const void* context;
  std::fenv_t rounding;  // The caller's, so that bits do not depend on who computes them.
};

class Spin {
  using Clock = std::chrono::steady_clock;

 public:
  bool has_lasted(Index microseconds) const {
    return Clock::now() - start_ >= std::chrono::microseconds(microseconds);
  }

  // Waits a moment. In a long wait, it now and then lets a thread with real work have the core.
  void relax() {
    if (++round_ % 32 == 0 && has_lasted(tuning::kUnyieldingMicroseconds))
      std::this_thread::yield();
#ifdef __x86_64__
    __builtin_ia32_pause();
#endif
  }

 private:
  Clock::time_point start_ = Clock::now();
  unsigned round_ = 0;
};

class Pool {
 public:
  bool try_run(Job job) {
    if (is_taken_.exchange(true, std::memory_order_acquire)) return false;
    const Release release{is_taken_};
    job.threads = 1 + hire(job.threads - 1);
    std::fegetenv(&job.rounding);
    for (Index t = 0; t < job.threads; t++) {
      shares_[t].next.store(job.count * t / job.threads, std::memory_order_relaxed);
    }
    job_ = &job;
    wanted_ = job.threads;
    generation_++;
    if (sleepers_ > 0) {
      const std::lock_guard<std::mutex> lock(sleep_);
      wake_.notify_all();
    }
    work(job, 0);
    job_ = nullptr;
    for (Spin spin; inside_ > 0;) spin.relax();
    return true;
  }

 private:
  struct Release {
    std::atomic<bool>& is_taken;

    ~Release() { is_taken.store(false, std::memory_order_release); }
  };

  struct alignas(kCacheLine) Share {
    std::atomic<Index> next;
  };

  // Returns how many of the wanted workers there are: the system may refuse to start more.
  Index hire(Index wanted) {
    try {
      for (; workers_ < wanted; workers_++) std::thread(&Pool::serve, this, workers_ + 1).detach();
    } catch (const std::exception&) {
      return workers_;
    }
    return wanted;
  }

  // Each thread starts on its own share, which a repeated call finds in its cache, then helps out.
  void work(const Job& job, Index self) {
    char* const memory = scratch();
    if (memory == nullptr) return;
    for (Index i = 0; i < job.threads; i++) {
      const Index share = (self + i) % job.threads;
      const Index end = job.count * (share + 1) / job.threads;
      for (Index task; (task = shares_[share].next++) < end;) job.task(job.context, task, memory);
    }
  }

  void serve(Index self) {
#ifdef __linux__
    prctl(PR_SET_NAME, "batchgemm");
    // Under OMP_PROC_BIND, ND4J's OpenMP pins its callers to one processor, and a new thread
    // inherits that. The process's first thread still has them all.
    if (cpu_set_t all; sched_getaffinity(getpid(), sizeof all, &all) == 0) {
      sched_setaffinity(0, sizeof all, &all);
    }
#endif
    for (Index seen = 0;;) {
      seen = await_job(self, seen);
      // While anyone is inside, the caller stays, and with it the job on its stack.
      inside_++;
      if (const Job* job = job_; job != nullptr && self < job->threads) {
        std::fesetenv(&job->rounding);
        work(*job, self);
      }
      inside_--;
    }
  }

  Index await_job(Index self, Index seen) {
    const auto called = [&] { return generation_ != seen && self < wanted_; };
    for (Spin spin; !called() && !spin.has_lasted(tuning::kSpinMicroseconds);) spin.relax();
    if (!called()) {
      std::unique_lock<std::mutex> lock(sleep_);
      sleepers_++;
      while (!called()) wake_.wait_until(lock, std::chrono::system_clock::now() + kLongestSleep);
      sleepers_--;
    }
    return generation_;
  }

  std::atomic<bool> is_taken_{false};
  std::mutex sleep_;
  std::condition_variable wake_;
  Index workers_ = 0;
  alignas(kCacheLine) std::atomic<const Job*> job_{nullptr};
  std::atomic<Index> generation_{0}, wanted_{0}, sleepers_{0}, inside_{0};
  Share shares_[kMostThreads];
};

}  // namespace

void run_tasks(Index threads, Index count, Task task, const void* context) {
  threads = std::min({threads, count, kMostThreads});
  if (threads > 1) {
    // Never destroyed: its workers are still waiting on it when the process exits.
    alignas(Pool) static char room[sizeof(Pool)];
    static Pool* const pool = new (room) Pool();
    if (pool->try_run({threads, count, task, context, {}})) return;
  }
  char* const memory = scratch();
  for (Index i = 0; i < count; i++) task(context, i, memory);
}

}  // namespace batchgemm
