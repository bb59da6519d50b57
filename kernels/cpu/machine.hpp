// What a CPU back end's kernels share: the instruction set, the threads and their scratch memory.
#pragma once

#include "kernels/cpu/panels.hpp"
#include "kernels/cpu/thread_pool.hpp"

namespace sobbo::kernels::cpu {

class Machine {
 public:
  Machine(const Isa& isa, size_t threads) : isa_(isa), pool_(threads), scratch_(pool_.threads()) {}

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
    for (Floats& scratch : scratch_) scratch.reserve(scratch_floats);
    pool_.run(divide_up(items, each), work, [&](size_t task, size_t thread) {
      body(task * each, std::min(each, items - task * each), scratch_[thread].data());
    });
  }

  /// Memory that the caller fills before `for_runs`, for all tasks to read.
  float* shared(size_t floats) { return shared_.reserve(floats); }

 private:
  static constexpr size_t tile_floats = size_t{48} * 1024;

  const Isa& isa_;
  ThreadPool pool_;
  std::vector<Floats> scratch_;
  Floats shared_;
};

}  // namespace sobbo::kernels::cpu
