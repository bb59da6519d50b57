#include "engine/methods/scoring.hpp"

#include <cmath>
#include <numeric>

#include "engine/methods/ensemble.hpp"

namespace sobbo::engine {
namespace {

/// Twice the log likelihood ratio that counts as more than luck.
constexpr double telling_ratio = 5;
/// The same, in standard errors of the fall in squared error.
constexpr double steady_gain = 1.28;
/// Weights are tried in steps of one over this.
constexpr size_t weight_steps = 20;
/// The log prior of the weights falls by this much as the preferred method's goes from 1 to 0.
constexpr double preference = 4;
/// A method with less weight is not worth its time.
constexpr double least_weight = 0.05;
/// The normal distribution's tails count as much as this many runs.
constexpr double normal_runs = 40;

size_t shared_rows(std::span<const Scorer::Forecasts> methods) {
  return std::ranges::min_element(methods, {}, &Scorer::Forecasts::size)->size();
}

void normalise(std::vector<double>& weights) {
  const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
  for (double& weight : weights) weight /= sum;
}

/// Every way to share out the steps among one to three methods.
std::vector<std::vector<double>> all_weights(size_t methods) {
  std::vector<std::vector<double>> all;
  for (size_t first = 0; first <= (methods > 1 ? weight_steps : 0); ++first) {
    for (size_t second = 0; second <= (methods > 2 ? weight_steps - first : 0); ++second) {
      std::vector<double> weights = {static_cast<double>(first), static_cast<double>(second)};
      weights.resize(methods - 1);
      weights.push_back(static_cast<double>(weight_steps - first - second));
      normalise(weights);
      all.push_back(std::move(weights));
    }
  }
  return all;
}

}  // namespace

Scorer::Forecasts weighted_sum(std::span<const Scorer::Forecasts> methods,
                               std::span<const double> weights) {
  Scorer::Forecasts sum(shared_rows(methods));
  for (size_t k = 0; k < methods.size(); ++k) {
    for (size_t row = 0; row < sum.size(); ++row) sum[row] += weights[k] * methods[k][row];
  }
  return sum;
}

Scorer::Scorer(const Dataset& data, std::span<const Fold> folds) : repeats_(folds[0].repeats) {
  for (const Fold& fold : folds) {
    double sum = 0;
    for (const size_t row : fold.training) sum += data.outcomes[row];
    for (const size_t row : scored(fold.held_out)) outcomes_.push_back(data.outcomes[row]);
    means_.resize(outcomes_.size(), sum / static_cast<double>(fold.training.size()));
  }
}

double Scorer::error(const Forecasts& forecasts, size_t rows) const {
  double sum = 0;
  for (size_t row = 0; row < rows; ++row)
    sum += (forecasts[row] - outcomes_[row]) * (forecasts[row] - outcomes_[row]);
  return sum / static_cast<double>(rows);
}

double Scorer::error(const Forecasts& forecasts) const {
  return error(forecasts, std::min(forecasts.size(), outcomes_.size()));
}

bool Scorer::shows_signal(const Forecasts& forecasts) const {
  const size_t rows = std::min(forecasts.size(), outcomes_.size());
  const double runs = static_cast<double>(rows) / repeats_;
  const double own = error(forecasts, rows);
  const double plain = error(means_, rows);
  // A few rows in a long tail can pass that test alone, so the gain must also be steady over rows.
  double scatter = 0;
  for (size_t row = 0; row < rows; ++row) {
    const double gain =
        std::pow(means_[row] - outcomes_[row], 2) - std::pow(forecasts[row] - outcomes_[row], 2);
    scatter += std::pow(gain - (plain - own), 2) / static_cast<double>(rows);
  }
  return own * std::exp(telling_ratio / runs) < plain &&
         plain - own > steady_gain * std::sqrt(scatter / runs);
}

// The posterior mean of the weights, if the errors of the sum are normal.
std::vector<double> Scorer::weigh(std::span<const Forecasts> methods) const {
  const double runs =
      static_cast<double>(std::min(shared_rows(methods), outcomes_.size())) / repeats_;
  const std::vector<std::vector<double>> all = all_weights(methods.size());
  std::vector<double> beliefs;
  beliefs.reserve(all.size());
  for (const std::vector<double>& weights : all) {
    beliefs.push_back(preference * weights.back() -
                      runs / 2 * std::log(error(weighted_sum(methods, weights)) + 1e-12));
  }
  const double most = std::ranges::max(beliefs);
  std::vector<double> mean(methods.size());
  for (size_t i = 0; i < all.size(); ++i) {
    for (size_t k = 0; k < mean.size(); ++k) mean[k] += std::exp(beliefs[i] - most) * all[i][k];
  }
  normalise(mean);
  std::ranges::replace_if(mean, [](double weight) { return weight < least_weight; }, 0.0);
  normalise(mean);
  return mean;
}

std::pair<double, double> Scorer::tails(const Forecasts& forecasts,
                                        std::span<const double> variances) const {
  std::vector<double> misses(std::min(forecasts.size(), outcomes_.size()));
  for (size_t row = 0; row < misses.size(); ++row)
    misses[row] = (outcomes_[row] - forecasts[row]) / std::sqrt(variances[row]);
  std::ranges::sort(misses);
  const size_t beyond = std::max<size_t>(1, (misses.size() + 10) / 20) - 1;
  const auto runs = static_cast<double>(misses.size());
  const auto tempered = [&](double tail) {
    return std::lerp(normal_95, std::max(tail, 0.0), runs / (runs + normal_runs));
  };
  return {tempered(-misses[beyond]), tempered(misses[misses.size() - 1 - beyond])};
}

}  // namespace sobbo::engine
