// Ranks paths with a sketch of the network, and integrates exactly those that may be the worst.
#pragma once

#include "kernels/cpu/rounded.hpp"
#include "kernels/cpu/sketch.hpp"

namespace sobbo::kernels::cpu {

class Screen {
 public:
  /// Whether there are enough paths, and the network is smooth and wide enough, to repay a sketch.
  static bool pays(const Shape& shape, const Paths& paths);

  Screen(const Isa& isa, const Shape& shape) : sketch_(isa, shape) {}

  /// Each pair's integral farthest from `rise` is exact. The others may be estimates.
  void integrate(Machine& machine, const Layers& layers, const Paths& paths, Tensor rise,
                 Tensor integrals);

 private:
  Sketch sketch_;
  RoundedWeights rounded_;              ///< of the sketch
  std::vector<std::uint32_t> leaders_;  ///< each pair's two worst paths, by the sketch
  std::vector<float> estimates_;        ///< of the leaders
  std::vector<std::uint32_t> rivals_;
};

}  // namespace sobbo::kernels::cpu
