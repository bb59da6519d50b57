// What a CPU back end's kernels share: the instruction set, the threads and their scratch memory.
#pragma once

#include <functional>

#include "kernels/cpu/panels.hpp"
#include "kernels/cpu/thread_pool.hpp"

namespace sobbo::kernels::cpu {

class Machine {
 public:
  Machine(const Isa& isa, size_t threads) : isa_(isa), pool_(threads), own_(pool_.threads()) {}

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
        round_up(std::max<size_t>(1, divide_up(items, most)), apart_ ? 1 : pool_.threads_for(work));
    return std::max<size_t>(1, divide_up(items, tasks));
  }

  /// Cuts [0, items) into runs of `each`, and calls `body(first, count, scratch)` for every run,
  /// with `scratch_floats` of the thread's own. `work` counts the whole job's multiply-adds.
  template <class Body>
  void for_runs(size_t items, size_t each, size_t work, size_t scratch_floats, const Body& body) {
    if (apart_) {
      float* const scratch = own_[apart_thread].scratch.reserve(scratch_floats);
      for (size_t first = 0; first < items; first += each)
        body(first, std::min(each, items - first), scratch);
      return;
    }
    for (Own& own : own_) own.scratch.reserve(scratch_floats);
    pool_.run(divide_up(items, each), work, [&](size_t task, size_t thread) {
      body(task * each, std::min(each, items - task * each), own_[thread].scratch.data());
    });
  }

  /// Memory that the caller fills before `for_runs`, for all tasks to read.
  float* shared(size_t floats) { return own_[apart_ ? apart_thread : 0].shared.reserve(floats); }

  /// See `Backend::side_by_side`. Each job's kernels then run on that job's thread alone.
  void side_by_side(size_t jobs, size_t rounds, size_t work,
                    const std::function<void(size_t)>& job);

 private:
  static constexpr size_t tile_floats = size_t{48} * 1024;

  struct Own {
    Floats scratch;
    Floats shared;
  };

  static inline thread_local size_t apart_thread = 0;

  const Isa& isa_;
  ThreadPool pool_;
  std::vector<Own> own_;  ///< by thread
  bool apart_ = false;    ///< during `side_by_side`
};

}  // namespace sobbo::kernels::cpu
