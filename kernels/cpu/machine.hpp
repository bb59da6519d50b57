// What a CPU back end's kernels share: the instruction set, the threads and their scratch memory.
#pragma once

#include <functional>

#include "kernels/cpu/panels.hpp"
#include "kernels/cpu/thread_pool.hpp"

namespace sobbo::kernels::cpu {

class Machine {
 public:
  /// Both arguments must outlive this object.
  Machine(const Isa& isa, ThreadPool& pool) : isa_(isa), pool_(pool), own_(pool.threads()) {}

  [[nodiscard]] const Isa& isa() const { return isa_; }

  /// Rows in a tile: as many as keep two layers of activations in a 512 KiB L2 cache beside a
  /// panel of weights, and no more than repay a pass over the weights.
  [[nodiscard]] size_t tile_rows(const Shape& shape) const {
    const size_t widest = std::max({shape.inputs, shape.width, shape.outputs});
    const size_t rows = std::clamp<size_t>(tile_floats / widest, 24, 96);
    return rows / isa_.block_rows * isa_.block_rows;
  }

  /// How many of `items` go in a task: at most `most`, in equal tasks that keep each thread busy.
  [[nodiscard]] size_t share(size_t items, size_t most, size_t work) const {
    const size_t tasks =
        round_up(std::max<size_t>(1, divide_up(items, most)), pool_.threads_for(work));
    return std::max<size_t>(1, divide_up(items, tasks));
  }

  /// Cuts [0, items) into runs of `each`, and calls `body(first, count, scratch)` for every run,
  /// with `scratch_floats` of the thread's own. `work` counts the whole job's multiply-adds.
  template <class Body>
  void for_runs(size_t items, size_t each, size_t work, size_t scratch_floats, const Body& body) {
    if (const auto thread = pool_.task_thread()) {
      own_[*thread].scratch.reserve(scratch_floats);
    } else {
      for (Own& own : own_) own.scratch.reserve(scratch_floats);
    }
    pool_.run(divide_up(items, each), work, [&](size_t task, size_t thread) {
      body(task * each, std::min(each, items - task * each), own_[thread].scratch.data());
    });
  }

  /// Memory that the caller fills before `for_runs`, for all tasks to read.
  float* shared(size_t floats) {
    return own_[pool_.task_thread().value_or(0)].shared.reserve(floats);
  }

  /// See `Backend::side_by_side`. Each job's kernels then run on that job's thread alone.
  void side_by_side(size_t jobs, size_t rounds, size_t work,
                    const std::function<void(size_t)>& job);

 private:
  static constexpr size_t tile_floats = size_t{48} * 1024;

  struct Own {
    Floats scratch;
    Floats shared;
  };

  const Isa& isa_;
  ThreadPool& pool_;
  std::vector<Own> own_;  ///< by thread
};

}  // namespace sobbo::kernels::cpu
