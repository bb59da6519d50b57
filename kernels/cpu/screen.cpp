#include "kernels/cpu/screen.hpp"

#include <cmath>

#include "kernels/cpu/passes.hpp"
#include "kernels/host/view.hpp"

namespace sobbo::kernels::cpu {
namespace {

/// A path is ruled out if its estimated miss falls short of an exact one by this many times the
/// sketch's RMS error.
constexpr double margin = 1;

}  // namespace

// No narrow network follows the kinks of a trained ReLU one: most of its paths stay in doubt.
bool Screen::pays(const Shape& shape, const Paths& paths) {
  const size_t pairs = paths.from.rows;
  return shape.activation != Activation::relu &&
         3 * parameter_count(Sketch::shape_for(shape)) <= parameter_count(shape) &&
         paths.count >= 16 && pairs >= 8 && node_count(paths) >= 4 * Sketch::samples;
}

// The leaders' exact integrals show how good this step's sketch is. A poor one rules out fewer
// paths, and a NaN none. The margin is no bound: a path that the sketch underrates by more can be
// missed.
void Screen::integrate(Machine& machine, const Layers& layers, const Paths& paths, Tensor rise,
                       Tensor integrals) {
  sketch_.fit(machine, layers, paths);
  cpu::integrate(machine, rounded_.layers_for(sketch_.layers(), node_count(paths)), paths,
                 integrals);

  const auto sums = elements<float>(integrals);
  const auto count = static_cast<std::uint32_t>(paths.count);
  const auto miss = [&](std::uint32_t item) {
    return std::abs(sums[item] - elements<float>(rise)[item / count]);
  };
  leaders_.clear();
  estimates_.clear();
  for (std::uint32_t start = 0; start < sums.size(); start += count) {
    std::uint32_t first = start;
    std::uint32_t second = start + 1;
    for (std::uint32_t item = second; item < start + count; ++item) {
      if (miss(item) > miss(second)) second = item;
      if (miss(second) > miss(first)) std::swap(first, second);
    }
    leaders_.insert(leaders_.end(), {first, second});
    estimates_.insert(estimates_.end(), {sums[first], sums[second]});
  }
  cpu::integrate(machine, layers, paths, integrals, leaders_);

  double squares = 0;
  for (size_t i = 0; i < leaders_.size(); ++i)
    squares += std::pow(sums[leaders_[i]] - estimates_[i], 2);
  const double doubt = margin * std::sqrt(squares / static_cast<double>(leaders_.size()));
  rivals_.clear();
  rivals_.reserve(sums.size());
  for (std::uint32_t item = 0; item < sums.size(); ++item) {
    const std::uint32_t first = leaders_[2 * size_t{item / count}];
    const std::uint32_t second = leaders_[2 * size_t{item / count} + 1];
    const bool ruled_out = miss(item) + doubt < std::max(miss(first), miss(second));
    if (!ruled_out && item != first && item != second) rivals_.push_back(item);
  }
  if (!rivals_.empty()) cpu::integrate(machine, layers, paths, integrals, rivals_);
}

}  // namespace sobbo::kernels::cpu
