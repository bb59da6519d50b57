#include "engine/surrogates/gp/chain.hpp"

#include <algorithm>
#include <cmath>

#include "engine/surrogates/gp/policy.hpp"

namespace sobbo::engine::gp {
namespace {

// Lengths are in the prior's standard deviations.
constexpr double longest_move = 0.5;
constexpr double farthest = 6;

/// A few neighbours from each of equal stretches. They lie apart by a random power of two, so that
/// both short and long lags are seen.
std::vector<Replicates> clusters_of(std::span<const Replicates> runs, kernels::Random& random) {
  const size_t size = process_policy.cluster_runs;
  const size_t clusters = process_policy.block_runs / size;
  std::vector<Replicates> some;
  for (size_t k = 0; k < clusters; ++k) {
    const size_t first = k * runs.size() / clusters;
    const size_t length = ((k + 1) * runs.size() / clusters) - first;
    size_t stride = 1;
    while (2 * stride * (size - 1) < length && random.index(2) == 1) stride *= 2;
    const size_t start = first + random.index(length - (stride * (size - 1)));
    for (size_t i = 0; i < size; ++i) some.push_back(runs[start + (i * stride)]);
  }
  return some;
}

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

Numbers Chain::gradient(const Dataset& data, std::span<const Replicates> runs) {
  const size_t block_runs = process_policy.block_runs;
  const bool dependent = is_dependent(data.occasions);
  std::vector<Replicates> some;
  if (runs.size() <= block_runs) {
    append(some, runs);
  } else if (dependent) {
    some = clusters_of(runs, random_);
  } else {
    // One from each of equal stretches, so that none comes twice.
    for (size_t k = 0; k < block_runs; ++k) {
      const size_t first = k * runs.size() / block_runs;
      some.push_back(runs[first + random_.index((k + 1) * runs.size() / block_runs - first)]);
    }
  }
  Numbers slope = prior_.pull_back(
      position_,
      marginal_likelihood(algebra_, theta(), make_block(prior_.basis(), data, some)).gradient);
  // More rows of the same groups and the same period tell little more of what those share.
  const double blocks =
      dependent ? 1 : static_cast<double>(runs.size()) / static_cast<double>(some.size());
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

void Chain::map_step(const Dataset& data, std::span<const Replicates> runs, double progress) {
  const double rate = std::lerp(process_policy.first_rate, process_policy.last_rate, progress);
  const Numbers slope = gradient(data, runs);
  // The signal gets the first try at a pattern, and heteroscedastic noise only what is left.
  for (size_t i = 0; i < (progress < 0.5 ? prior_.first_trend() : slope.size()); ++i) {
    drift_[i] += 0.4 * (slope[i] - drift_[i]);
    move(i, rate * drift_[i] / std::sqrt(squares_[i] + 0.1));
  }
}

// The mean squared gradient estimates the posterior's precision, and so serves as the mass.
void Chain::langevin_step(const Dataset& data, std::span<const Replicates> runs) {
  const double stride = process_policy.langevin_step;
  const double kept = process_policy.persistence;
  const Numbers slope = gradient(data, runs);
  for (size_t i = 0; i < slope.size(); ++i) {
    const double width = 1 / std::sqrt(std::max(1.0, squares_[i]));
    const double pushed = momentum_[i] + stride * width * slope[i];
    momentum_[i] = kept * pushed + std::sqrt(1 - kept * kept) * random_.normal();
    move(i, stride * width * (pushed + momentum_[i]) / 2);
  }
}

}  // namespace sobbo::engine::gp
