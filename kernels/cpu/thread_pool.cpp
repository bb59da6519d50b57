#include "kernels/cpu/thread_pool.hpp"

#include <algorithm>
#include <chrono>
#include <system_error>
#include <utility>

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

/// Where this thread is at work.
struct Post {
  const ThreadPool* pool = nullptr;
  std::size_t thread = 0;
};

thread_local Post post;

/// Makes this thread one of a pool's, until the end of the scope.
class AtPost {
 public:
  AtPost(const ThreadPool& pool, std::size_t thread)
      : before_(std::exchange(post, {&pool, thread})) {}
  AtPost(const AtPost&) = delete;
  AtPost& operator=(const AtPost&) = delete;
  ~AtPost() { post = before_; }

 private:
  Post before_;
  [[maybe_unused]] FlushDenormals flush_;
};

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
  return post.pool == this ? 1 : std::clamp<std::size_t>(work / work_per_thread, 1, threads());
}

std::optional<std::size_t> ThreadPool::task_thread() const {
  return post.pool == this ? std::optional(post.thread) : std::nullopt;
}

void ThreadPool::dispatch(const Job& job, std::size_t work) {
  if (post.pool == this) {
    for (std::size_t task = 0; task < job.tasks; ++task) job.call(job.data, task, post.thread);
    return;
  }
  const std::size_t workers = std::min(job.tasks, threads_for(work));
  const AtPost at_post(*this, 0);
  if (workers < 2) {
    dispatch(job, work);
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
  while (!poll([this] { return unfinished_ == 0; })) take_background_step();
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
  const AtPost at_post(*this, thread);
  std::size_t seen = 0;
  const auto called = [&] { return posted_ != seen || free_steps_ > 0 || stopping_; };
  while (!stopping_) {
    seen = posted_;
    drain(thread);
    if (posted_ == seen) take_background_step();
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

// The series that is farthest behind goes first, so that all end at about the same time.
bool ThreadPool::take_background_step() {
  if (free_steps_ == 0) return false;
  std::unique_lock lock(mutex_);
  if (free_steps_ == 0) return false;
  Background& background = *background_;
  Background::Lane& lane = *std::ranges::max_element(background.lanes_, {}, [](const auto& one) {
    return one.busy ? 0 : one.steps.size() - one.done;
  });
  lane.busy = true;
  --free_steps_;
  lock.unlock();
  std::exception_ptr failure;
  try {
    lane.steps[lane.done]();
  } catch (...) {
    failure = std::current_exception();
  }
  lock.lock();
  lane.busy = false;
  lane.done = failure ? lane.steps.size() : lane.done + 1;
  lane.failure = std::move(failure);
  if (background_ != nullptr && lane.done < lane.steps.size()) {
    ++free_steps_;
    // A helper comes back for it, but the caller may not.
    if (post.thread == 0) wake_.notify_one();
  }
  background.stepped_.notify_all();
  return true;
}

Background::Background(ThreadPool& pool, std::vector<Series> series) : pool_(pool) {
  for (Series& steps : series) {
    if (!steps.empty()) lanes_.push_back({std::move(steps)});
  }
  const std::scoped_lock lock(pool_.mutex_);
  pool_.background_ = this;
  pool_.free_steps_ = lanes_.size();
  pool_.wake_.notify_all();
}

Background::~Background() {
  std::unique_lock lock(pool_.mutex_);
  pool_.background_ = nullptr;
  pool_.free_steps_ = 0;
  stepped_.wait(lock, [this] { return std::ranges::none_of(lanes_, &Lane::busy); });
}

void Background::finish(const std::function<void(std::size_t, std::size_t)>& progress) {
  std::size_t total = 0;
  for (const Lane& lane : lanes_) total += lane.steps.size();
  for (std::size_t done = 0; done < total;) {
    progress(done, total);
    const AtPost at_post(pool_, 0);
    const bool took = pool_.take_background_step();
    std::unique_lock lock(pool_.mutex_);
    stepped_.wait(lock, [&, before = done] {
      done = 0;
      for (const Lane& lane : lanes_) done += lane.done;
      return took || done > before;
    });
  }
  for (const Lane& lane : lanes_) {
    if (lane.failure) std::rethrow_exception(lane.failure);
  }
}

}  // namespace sobbo::kernels::cpu
