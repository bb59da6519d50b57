#include "engine/gp/chain.hpp"

#include <algorithm>
#include <cmath>

#include "engine/gp/evidence.hpp"

namespace sobbo::engine::gp {
namespace {

// Lengths are in the prior's standard deviations.
constexpr double longest_move = 0.5;
constexpr double farthest = 6;

}  // namespace

Chain::Chain(kernels::Algebra& algebra, const Prior& prior, std::uint64_t seed)
    : algebra_(algebra),
      prior_(prior),
      random_(seed),
      position_(prior.size()),
      drift_(prior.size()),
      squares_(prior.size()),
      momentum_(prior.size()) {
  for (double& value : momentum_) value = random_.normal();
}

std::vector<double> Chain::gradient(const Dataset& data, std::span<const Run> runs) {
  std::vector<Run> some;
  if (runs.size() <= block_runs) {
    some.assign(runs.begin(), runs.end());
  } else {
    // One from each of equal stretches, so that none comes twice.
    for (size_t k = 0; k < block_runs; ++k) {
      const size_t first = k * runs.size() / block_runs;
      some.push_back(runs[first + random_.index((k + 1) * runs.size() / block_runs - first)]);
    }
  }
  std::vector<double> slope = prior_.pull_back(
      position_, evidence(algebra_, kernel(), make_block(prior_.basis(), data, some)).gradient);
  const double blocks = static_cast<double>(runs.size()) / static_cast<double>(some.size());
  const double fresh = std::max(0.1, 1 / ++steps_);
  for (size_t i = 0; i < slope.size(); ++i) {
    slope[i] = blocks * slope[i] - position_[i];
    squares_[i] += fresh * (slope[i] * slope[i] - squares_[i]);
  }
  return slope;
}

void Chain::move(size_t i, double step) {
  position_[i] =
      std::clamp(position_[i] + std::clamp(step, -longest_move, longest_move), -farthest, farthest);
}

void Chain::climb(const Dataset& data, std::span<const Run> runs, double progress) {
  const double rate = std::lerp(0.25, 0.05, progress);
  const std::vector<double> slope = gradient(data, runs);
  // The signal gets the first try at explaining a pattern, and uneven noise only what is left.
  for (size_t i = 0; i < (progress < 0.5 ? prior_.first_trend() : slope.size()); ++i) {
    drift_[i] += 0.4 * (slope[i] - drift_[i]);
    move(i, rate * drift_[i] / std::sqrt(squares_[i] + 0.1));
  }
}

// The mean squared gradient estimates the posterior's precision, and so serves as the mass.
void Chain::wander(const Dataset& data, std::span<const Run> runs) {
  constexpr double stride = 0.35;
  constexpr double kept = 0.8;  // of the momentum
  const std::vector<double> slope = gradient(data, runs);
  for (size_t i = 0; i < slope.size(); ++i) {
    const double width = 1 / std::sqrt(std::max(1.0, squares_[i]));
    const double pushed = momentum_[i] + stride * width * slope[i];
    momentum_[i] = kept * pushed + std::sqrt(1 - kept * kept) * random_.normal();
    move(i, stride * width * (pushed + momentum_[i]) / 2);
  }
}

}  // namespace sobbo::engine::gp
