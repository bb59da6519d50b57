#include "engine/model/forecaster.hpp"

#include <algorithm>
#include <cmath>

#include "engine/support/polytope.hpp"

namespace sobbo::engine {

Forecaster::Forecaster(const Runtime& runtime, const Model::State& state, size_t index)
    : name_(index == 0 ? state.encoding.outcome : state.others[index - 1].name),
      mean_(index == 0 ? state.encoding.mean : state.others[index - 1].mean),
      scale_(index == 0 ? state.encoding.scale : state.others[index - 1].scale),
      noise_(index == 0 ? state.noise : state.others[index - 1].noise),
      rows_(index == 0 ? state.summary.rows_used : state.others[index - 1].rows),
      ensemble_(index == 0 ? state.ensemble : state.others[index - 1].ensemble),
      blend_(runtime, ensemble_, state.contexts) {}

// The interval is stretched to the estimate, which for a network by itself may lie outside it.
Estimate Forecaster::estimate(const Blend::Opinion& opinion, double below, double above) const {
  const double value = outside(opinion.value);
  const auto [low, high] =
      std::minmax({value, outside(opinion.centre - below), outside(opinion.centre + above)});
  return {value, low, high};
}

std::vector<Estimate> Forecaster::without_intervals(std::span<const double> values) const {
  std::vector<Estimate> estimates(values.size());
  for (size_t i = 0; i < values.size(); ++i) estimates[i].value = outside(values[i]);
  return estimates;
}

std::vector<Estimate> Forecaster::means(const Matrix& designs, const Conditions& conditions) {
  const Contexts& contexts = conditions.contexts;
  const auto ask = [&](Surrogate& part) { return part.mean_values(designs, contexts); };
  gp::Posterior* const posterior = blend_.posterior();
  if (posterior == nullptr) return without_intervals(ask(blend_));
  const std::vector<Blend::Opinion> opinions = blend_.opinions(ask);
  const std::vector<double> doubts = posterior->mean_variances(designs, contexts);
  const std::vector<double> spreads = posterior->context_variances(designs, contexts);
  std::vector<Estimate> estimates(designs.rows());
  for (size_t i = 0; i < estimates.size(); ++i) {
    const double reach = normal_95 * std::sqrt(doubts[i] + opinions[i].disagreement +
                                               spreads[i] / conditions.sample);
    estimates[i] = estimate(opinions[i], reach, reach);
  }
  return estimates;
}

std::vector<Estimate> Forecaster::runs(const Matrix& points) {
  const auto ask = [&](Surrogate& part) { return part.values(points); };
  if (blend_.posterior() == nullptr) return without_intervals(ask(blend_));
  const std::vector<Blend::Opinion> opinions = blend_.opinions(ask);
  const std::vector<double> variances = blend_.posterior()->run_variances(points);
  std::vector<Estimate> estimates(points.rows());
  for (size_t i = 0; i < estimates.size(); ++i) {
    const auto reach = [&](double tail) {
      return std::sqrt(tail * tail * variances[i] +
                       normal_95 * normal_95 * opinions[i].disagreement);
    };
    estimates[i] = estimate(opinions[i], reach(ensemble_.low_tail), reach(ensemble_.high_tail));
  }
  return estimates;
}

Estimate Forecaster::loss(const Matrix& pair, const Conditions& conditions) {
  const Contexts& contexts = conditions.contexts;
  const auto [value, centre, disagreement] = blend_.opinions([&](Surrogate& part) {
    const std::vector<double> both = part.mean_values(pair, contexts);
    return std::vector{both[1] - both[0]};
  })[0];
  const double size = std::abs(scale_);
  gp::Posterior* const posterior = blend_.posterior();
  if (posterior == nullptr) return {size * value};
  const Matrix each = posterior->grid(pair, contexts);
  const double mean = dot(each.row(1), contexts.weights) - dot(each.row(0), contexts.weights);
  double spread = 0;
  for (size_t k = 0; k < each.cols(); ++k)
    spread += contexts.weights[k] * std::pow(each.row(1)[k] - each.row(0)[k] - mean, 2);
  const double reach = normal_95 * std::sqrt(posterior->difference_variances(pair, contexts)[1] +
                                             disagreement + spread / conditions.sample);
  return {size * value, size * std::min(value, centre - reach),
          size * std::max(value, centre + reach)};
}

Forecasters forecasters(const Runtime& runtime, const Model::State& state) {
  Forecasters all;
  for (size_t index = 0; index <= state.others.size(); ++index)
    all.emplace_back(runtime, state, index);
  return all;
}

std::vector<std::vector<OtherOutcome>> other_means(Forecasters& outcomes, const Matrix& designs,
                                                   const Conditions& conditions) {
  std::vector<std::vector<OtherOutcome>> result(designs.rows());
  for (size_t k = 1; k < outcomes.size(); ++k) {
    const std::vector<Estimate> means = outcomes[k].means(designs, conditions);
    for (size_t row = 0; row < means.size(); ++row)
      result[row].push_back({outcomes[k].name(), means[row]});
  }
  return result;
}

double deviation_toward(const Estimate& estimate, bool upper) {
  const double side = upper ? estimate.high - estimate.value : estimate.value - estimate.low;
  return std::max(side, (estimate.high - estimate.low) / 2) / normal_95;
}

}  // namespace sobbo::engine
