#include "kernels/cpu/thread_pool.hpp"

#include <algorithm>
#include <chrono>
#include <system_error>

#include "kernels/cpu/denormals.hpp"

#ifdef SOBBO_X86
#include <xmmintrin.h>
#endif

namespace sobbo::kernels::cpu {
namespace {

/// Fewer multiply-adds than this take about as long as handing them to another core.
constexpr std::size_t work_per_thread = 400'000;

constexpr std::uint64_t high_one = std::uint64_t{1} << 32U;

/// Longer than the gaps between a training step's kernels, and short beside a time slice.
constexpr std::chrono::microseconds patience{200};

#ifdef SOBBO_X86
void relax() { _mm_pause(); }
#else
void relax() {}
#endif

/// Spins for a moment, then offers the core to others. Returns whether `ready` came true.
template <class Ready>
bool poll(Ready ready) {
  for (int spin = 0; spin < 128; ++spin) {
    if (ready()) return true;
    relax();
  }
  std::this_thread::yield();
  return false;
}

}  // namespace

ThreadPool::ThreadPool(std::size_t threads) : ranges_(threads) {
  helpers_.reserve(threads);
  for (std::size_t thread = 1; thread < threads; ++thread) {
    try {
      helpers_.emplace_back([this, thread] { serve(thread); });
    } catch (const std::system_error&) {
      break;  // The process may start no more. Fewer threads give the same result.
    }
  }
}

ThreadPool::~ThreadPool() {
  {
    const std::scoped_lock lock(mutex_);
    stopping_ = true;
  }
  wake_.notify_all();
  for (std::thread& helper : helpers_) helper.join();
}

std::size_t ThreadPool::threads_for(std::size_t work) const {
  return std::clamp<std::size_t>(work / work_per_thread, 1, threads());
}

void ThreadPool::dispatch(const Job& job, std::size_t work) {
  [[maybe_unused]] const FlushDenormals flush;
  const std::size_t workers = std::min(job.tasks, threads_for(work));
  if (workers < 2) {
    for (std::size_t task = 0; task < job.tasks; ++task) job.call(job.data, task, 0);
    return;
  }
  job_ = job;
  unfinished_ = job.tasks;
  workers_ = workers;
  for (std::size_t i = 0; i < workers; ++i)
    ranges_[i].ends = job.tasks * i / workers + job.tasks * (i + 1) / workers * high_one;
  ++posted_;
  if (sleepers_ > 0) {
    // Taking the lock waits out a helper that has seen no work but is not yet asleep.
    const std::scoped_lock lock(mutex_);
    wake_.notify_all();
  }
  drain(0);
  while (!poll([this] { return unfinished_ == 0; })) {
  }
}

// `job_` is read only while holding a claim, and the caller cannot replace it before then.
void ThreadPool::drain(std::size_t thread) {
  const std::size_t workers = workers_;
  if (thread >= workers) return;
  std::size_t done = 0;
  for (std::size_t turn = 0; turn < workers; ++turn) {
    std::atomic<std::uint64_t>& range = ranges_[(thread + turn) % workers].ends;
    for (std::uint64_t ends = range; ends % high_one < ends / high_one;) {
      if (!range.compare_exchange_weak(ends, turn == 0 ? ends + 1 : ends - high_one)) continue;
      job_.call(job_.data, turn == 0 ? ends % high_one : ends / high_one - 1, thread);
      ++done;
      ends = range;
    }
  }
  unfinished_ -= done;
}

void ThreadPool::serve(std::size_t thread) {
  [[maybe_unused]] const FlushDenormals flush;
  std::size_t seen = 0;
  const auto called = [&] { return posted_ != seen || stopping_; };
  while (!stopping_) {
    seen = posted_;
    drain(thread);
    const auto deadline = std::chrono::steady_clock::now() + patience;
    while (!poll(called)) {
      if (std::chrono::steady_clock::now() < deadline) continue;
      std::unique_lock lock(mutex_);
      ++sleepers_;
      wake_.wait(lock, called);
      --sleepers_;
      break;
    }
  }
}

}  // namespace sobbo::kernels::cpu
