#include "engine/model/intervals.hpp"

#include <algorithm>
#include <cmath>

namespace sobbo::engine {
namespace {

/// A search over n numbers flatters its answer by this times √n standard deviations.
constexpr double optimism = 0.2;

/// The interval is stretched to the estimate, which for a network by itself may lie outside it.
Estimate in_users_units(const Encoding& encoding, const Blend::Opinion& opinion, double below,
                        double above) {
  const double value = to_outcome(encoding, opinion.value);
  const auto [low, high] = std::minmax({value, to_outcome(encoding, opinion.centre - below),
                                        to_outcome(encoding, opinion.centre + above)});
  return {value, low, high};
}

std::vector<Estimate> without_intervals(const Encoding& encoding, std::span<const double> values) {
  std::vector<Estimate> estimates(values.size());
  for (size_t i = 0; i < values.size(); ++i) estimates[i].value = to_outcome(encoding, values[i]);
  return estimates;
}

}  // namespace

std::vector<Estimate> mean_estimates(const Model::State& state, Blend& blend,
                                     const Matrix& designs) {
  const auto ask = [&](Surrogate& part) { return part.mean_values(designs, state.contexts); };
  gp::Posterior* const posterior = blend.posterior();
  if (posterior == nullptr) return without_intervals(state.encoding, ask(blend));
  const std::vector<Blend::Opinion> opinions = blend.opinions(ask);
  const std::vector<double> doubts = posterior->mean_variances(designs, state.contexts);
  // The table's contexts are only a sample of those to come.
  const std::vector<double> spreads = posterior->context_variances(designs, state.contexts);
  const auto rows = static_cast<double>(state.summary.rows_used);
  std::vector<Estimate> estimates(designs.rows());
  for (size_t i = 0; i < estimates.size(); ++i) {
    const double reach =
        normal_95 * std::sqrt(doubts[i] + opinions[i].disagreement + spreads[i] / rows);
    estimates[i] = in_users_units(state.encoding, opinions[i], reach, reach);
  }
  return estimates;
}

std::vector<Estimate> run_estimates(const Model::State& state, Blend& blend, const Matrix& points) {
  const auto ask = [&](Surrogate& part) { return part.values(points); };
  if (blend.posterior() == nullptr) return without_intervals(state.encoding, ask(blend));
  const std::vector<Blend::Opinion> opinions = blend.opinions(ask);
  const std::vector<double> variances = blend.posterior()->run_variances(points);
  std::vector<Estimate> estimates(points.rows());
  for (size_t i = 0; i < estimates.size(); ++i) {
    const auto reach = [&](double tail) {
      return std::sqrt(tail * tail * variances[i] +
                       normal_95 * normal_95 * opinions[i].disagreement);
    };
    estimates[i] = in_users_units(state.encoding, opinions[i], reach(state.ensemble.low_tail),
                                  reach(state.ensemble.high_tail));
  }
  return estimates;
}

Estimate picked_estimate(const Model::State& state, Blend& blend, const Matrix& design,
                         size_t numbers) {
  const Estimate plain = mean_estimates(state, blend, design)[0];
  if (blend.posterior() == nullptr) return plain;
  const Encoding& encoding = state.encoding;
  const double deviation = (plain.high - plain.low) / (2 * normal_95);
  const double shift =
      std::copysign(deviation * std::min(1.0, optimism * std::sqrt(static_cast<double>(numbers))),
                    encoding.scale);
  Estimate picked{plain.value, std::min(plain.value, plain.low + shift),
                  std::max(plain.value, plain.high + shift)};
  if (state.ensemble.shows_signal) return picked;
  // The design may do nothing at all, and the past runs' average has its own error.
  const double useless =
      to_outcome(encoding, normal_95 / std::sqrt(static_cast<double>(state.summary.rows_used)));
  return {picked.value, std::min(picked.low, useless), std::max(picked.high, useless)};
}

Estimate gain_over_average(const Encoding& encoding, const Estimate& expected) {
  const double mean = encoding.mean;
  if (encoding.scale < 0) return {expected.value - mean, expected.low - mean, expected.high - mean};
  return {mean - expected.value, mean - expected.high, mean - expected.low};
}

}  // namespace sobbo::engine
