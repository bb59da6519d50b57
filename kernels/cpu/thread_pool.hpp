// Runs a kernel's tasks on the caller and a few waiting threads, with no allocation.
#pragma once

#include <atomic>
#include <condition_variable>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <mutex>
#include <optional>
#include <thread>
#include <vector>

namespace sobbo::kernels::cpu {

class Background;

/// Each thread starts on its own range of the tasks, so that from one kernel to the next it finds
/// its data in its own cache. It then takes tasks off the far ends of the others' ranges, and the
/// caller waits only for tasks that were claimed. A thread that is asleep therefore holds nobody
/// up.
class ThreadPool {
 public:
  explicit ThreadPool(std::size_t threads);
  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;
  ~ThreadPool();

  [[nodiscard]] std::size_t threads() const { return helpers_.size() + 1; }

  /// How many threads a job of this many multiply-adds is worth. Inside a task that is one.
  [[nodiscard]] std::size_t threads_for(std::size_t work) const;

  /// The number of this thread, if it is inside one of this pool's tasks.
  [[nodiscard]] std::optional<std::size_t> task_thread() const;

  /// Calls `body(task, thread)` for each task below `tasks`, and returns when all are done. `body`
  /// must not throw. It runs with denormal numbers flushed to zero, as they are slow on x86. A task
  /// may call `run` in turn, and then does those tasks itself.
  template <class Body>
  void run(std::size_t tasks, std::size_t work, const Body& body) {
    dispatch({[](const void* data, std::size_t task, std::size_t thread) {
                (*static_cast<const Body*>(data))(task, thread);
              },
              &body, tasks},
             work);
  }

 private:
  friend class Background;

  struct Job {
    void (*call)(const void*, std::size_t, std::size_t) = nullptr;
    const void* data = nullptr;
    std::size_t tasks = 0;
  };

  /// Unclaimed tasks: the first in the low half of the word, and one past the last in the high
  /// half.
  struct alignas(64) Range {
    std::atomic<std::uint64_t> ends{0};
  };

  void dispatch(const Job& job, std::size_t work);
  void drain(std::size_t thread);
  void serve(std::size_t thread);
  /// Returns false if no step was free to take.
  bool take_background_step();

  Job job_;
  std::vector<Range> ranges_;
  std::atomic<std::size_t> workers_{0};  ///< the threads that have a range in this job
  std::atomic<std::size_t> posted_{0};   ///< jobs so far
  std::atomic<std::size_t> unfinished_{0};
  std::atomic<std::size_t> sleepers_{0};
  std::atomic<std::size_t> free_steps_{0};  ///< of the background
  Background* background_ = nullptr;        ///< `mutex_` guards it, and all that it holds
  std::mutex mutex_;
  std::condition_variable wake_;
  std::atomic<bool> stopping_{false};
  std::vector<std::thread> helpers_;
};

/// Work for the moments when a pool's threads would otherwise wait: a few series of steps. Each
/// series runs in order, and its steps are tasks of the pool. A pool has one background at a time.
class Background {
 public:
  using Series = std::vector<std::function<void()>>;

  Background(ThreadPool& pool, std::vector<Series> series);
  Background(const Background&) = delete;
  Background& operator=(const Background&) = delete;
  /// Waits for the steps under way, and drops the rest.
  ~Background();

  /// Works on the steps too, until all are done. It calls `progress(done, total)` first, and
  /// between its steps. If steps threw, it throws what the first of their series did.
  void finish(const std::function<void(std::size_t, std::size_t)>& progress);

 private:
  friend class ThreadPool;

  struct Lane {
    Series steps;
    std::size_t done = 0;
    bool busy = false;
    std::exception_ptr failure = nullptr;
  };

  ThreadPool& pool_;
  std::vector<Lane> lanes_;
  std::condition_variable stepped_;
};

}  // namespace sobbo::kernels::cpu
