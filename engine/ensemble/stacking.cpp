#include "engine/ensemble/stacking.hpp"

#include <cmath>

#include "engine/ensemble/outcome_model.hpp"
#include "engine/options/policy.hpp"
#include "engine/problem/occasions.hpp"

namespace sobbo::engine {
namespace {

size_t shared_rows(std::span<const Numbers> methods) {
  return std::ranges::min_element(methods, {}, &Numbers::size)->size();
}

void normalise(Numbers& weights) {
  const double sum = sum_of(weights);
  for (double& weight : weights) weight /= sum;
}

double training_mean(const Dataset& data, const Fold& fold, const OutcomeScale& scale) {
  Numbers weights;
  for (const size_t row : fold.training) weights.push_back(weight_of(data, row));
  normalise(weights);
  return scale.mean(pick(data.outcomes, fold.training), weights);
}

/// Every way to share out `steps` among the methods.
std::vector<Numbers> simplex_grid(size_t methods, size_t steps) {
  if (methods == 1) return {{static_cast<double>(steps)}};
  std::vector<Numbers> all;
  for (size_t first = 0; first <= steps; ++first) {
    for (Numbers& rest : simplex_grid(methods - 1, steps - first)) {
      rest.insert(rest.begin(), static_cast<double>(first));
      all.push_back(std::move(rest));
    }
  }
  return all;
}

/// Whether the `errors` of a model are smaller than those of a guess, by more than luck.
bool beats(NumberSpan errors, NumberSpan guessed, NumberSpan weights, double runs) {
  double own = 0;
  double baseline = 0;
  const double total = sum_of(weights);
  for (size_t row = 0; row < errors.size(); ++row) {
    own += weights[row] * errors[row] * errors[row] / total;
    baseline += weights[row] * guessed[row] * guessed[row] / total;
  }
  // A few rows in a long tail can pass that test alone, so the gain must also be steady over rows.
  double scatter = 0;
  for (size_t row = 0; row < errors.size(); ++row) {
    const double gain = std::pow(guessed[row], 2) - std::pow(errors[row], 2);
    scatter +=
        std::pow(weights[row] * (gain - (baseline - own)), 2) / static_cast<double>(errors.size());
  }
  return own * std::exp(stacking_policy.likelihood_ratio / runs) < baseline &&
         baseline - own > stacking_policy.standard_errors * std::sqrt(scatter / runs);
}

}  // namespace

Numbers weighted_sum(std::span<const Numbers> methods, NumberSpan weights) {
  Numbers sum(shared_rows(methods));
  for (size_t k = 0; k < methods.size(); ++k) add_scaled(sum, weights[k], methods[k]);
  return sum;
}

CrossValidation::CrossValidation(const Dataset& data, std::span<const Fold> folds, double inflation)
    : data_(data),
      folds_(folds),
      repeats_(is_dependent(data.occasions) ? inflation : folds[0].repeats),
      inflation_(inflation) {
  for (const Fold& fold : folds) {
    for (const size_t row : scored(fold.held_out)) {
      rows_.push_back(row);
      outcomes_.push_back(data.outcomes[row]);
      weights_.push_back(weight_of(data, row));
      known_variances_.push_back(data.known_variances.empty() ? 0 : data.known_variances[row]);
    }
    means_.resize(outcomes_.size(), training_mean(data, fold, {}));
  }
}

void CrossValidation::align(Numbers& forecasts, const Numbers& blind) const {
  if (!is_dependent(data_.occasions)) return;
  forecasts.resize(std::min(forecasts.size(), blind.size()));
  Numbers keys = pick(data_.occasions, rows_).groups;
  for (size_t k = 0; keys.size() < rows_.size(); ++k)
    keys.resize(keys.size() + scored(folds_[k].held_out).size(), static_cast<double>(k));
  const RowGroups groups = group_values(std::span(keys).first(forecasts.size()));
  Numbers shifts(groups.size.size());
  for (size_t row = 0; const size_t group : groups.group_of) {
    shifts[group] += (blind[row] - forecasts[row]) / groups.size[group];
    ++row;
  }
  add_scaled(forecasts, 1, pick(shifts, groups.group_of));
}

Numbers CrossValidation::residuals(const Numbers& forecasts) const {
  Numbers result(std::min(forecasts.size(), outcomes_.size()));
  for (size_t row = 0; row < result.size(); ++row) result[row] = outcomes_[row] - forecasts[row];
  return result;
}

double CrossValidation::error(const Numbers& forecasts, size_t rows) const {
  double sum = 0;
  for (size_t row = 0; row < rows; ++row)
    sum += weights_[row] * (forecasts[row] - outcomes_[row]) * (forecasts[row] - outcomes_[row]);
  return sum / sum_of(std::span(weights_).first(rows));
}

// The sum is in steps of the scale, so that it cannot overflow.
double CrossValidation::user_error(const Numbers& forecasts, const OutcomeScale& scale,
                                   NumberSpan outcomes) const {
  const size_t rows = std::min(forecasts.size(), outcomes_.size());
  const double unit = scale.unit(0);
  double sum = 0;
  for (size_t row = 0; row < rows; ++row)
    sum += weights_[row] *
           std::pow(scale.to_user(forecasts[row]) / unit - outcomes[rows_[row]] / unit, 2);
  return unit * std::sqrt(sum / sum_of(std::span(weights_).first(rows)));
}

double CrossValidation::baseline_error(const OutcomeScale& scale, NumberSpan outcomes) const {
  Numbers means;
  for (const Fold& fold : folds_)
    means.resize(means.size() + scored(fold.held_out).size(), training_mean(data_, fold, scale));
  return user_error(means, scale, outcomes);
}

double CrossValidation::error(const Numbers& forecasts) const {
  return error(forecasts, std::min(forecasts.size(), outcomes_.size()));
}

bool CrossValidation::shows_signal(const Numbers& forecasts) const {
  const Numbers errors = residuals(forecasts);
  const size_t rows = errors.size();
  if (beats(errors, residuals(means_), std::span(weights_).first(rows),
            static_cast<double>(rows) / repeats_))
    return true;
  const Occasions occasions = pick(data_.occasions, std::span(rows_).first(rows));
  const std::vector<size_t> order = by_occasion(occasions);
  Numbers missed;
  Numbers steps;
  for (size_t k = 1; k < order.size(); ++k) {
    const size_t a = order[k - 1];
    const size_t b = order[k];
    if (!occasions.groups.empty() && occasions.groups[a] != occasions.groups[b]) continue;
    missed.push_back(errors[a] - errors[b]);
    steps.push_back(outcomes_[a] - outcomes_[b]);
  }
  return !steps.empty() &&
         beats(missed, steps, Numbers(steps.size(), 1), static_cast<double>(steps.size()) / 1.5);
}

Numbers CrossValidation::stacking_weights(std::span<const Numbers> methods,
                                          size_t preferred) const {
  const double runs =
      static_cast<double>(std::min(shared_rows(methods), outcomes_.size())) / repeats_;
  std::vector<Numbers> all = simplex_grid(methods.size(), stacking_policy.weight_steps);
  Numbers log_posteriors;
  log_posteriors.reserve(all.size());
  for (Numbers& weights : all) {
    normalise(weights);
    log_posteriors.push_back(
        (preferred < weights.size() ? stacking_policy.preference * weights[preferred] : 0) -
        runs / 2 * std::log(error(weighted_sum(methods, weights)) + 1e-12));
  }
  const double most = std::ranges::max(log_posteriors);
  Numbers mean(methods.size());
  for (size_t i = 0; i < all.size(); ++i)
    add_scaled(mean, std::exp(log_posteriors[i] - most), all[i]);
  normalise(mean);
  std::ranges::replace_if(
      mean, [](double weight) { return weight < stacking_policy.least_weight; }, 0.0);
  normalise(mean);
  return mean;
}

std::pair<double, double> CrossValidation::tails(const Numbers& forecasts,
                                                 NumberSpan variances) const {
  Numbers residuals(std::min(forecasts.size(), outcomes_.size()));
  for (size_t row = 0; row < residuals.size(); ++row)
    residuals[row] =
        (outcomes_[row] - forecasts[row]) / std::sqrt(variances[row] + known_variances_[row]);
  std::ranges::sort(residuals);
  const size_t beyond = std::max<size_t>(1, (residuals.size() + 10) / 20) - 1;
  const auto runs = static_cast<double>(residuals.size()) / inflation_;
  const auto shrunk = [&](double tail) {
    return std::lerp(normal_95, std::max(tail, 0.0), runs / (runs + stacking_policy.normal_runs));
  };
  return {shrunk(-residuals[beyond]), shrunk(residuals[residuals.size() - 1 - beyond])};
}

}  // namespace sobbo::engine
