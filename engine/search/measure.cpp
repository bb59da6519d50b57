#include "engine/search/measure.hpp"

#include <algorithm>
#include <cmath>

#include "engine/support/polytope.hpp"
#include "engine/support/rows.hpp"

namespace sobbo::engine {
namespace {

/// A design does badly in twice the share of contexts that counts, and in at least this many.
constexpr size_t fewest_bad = 4;
/// A smaller share is not worth a gradient.
constexpr double least_share = 1e-6;

std::vector<double> losses_of(const Criterion& criterion, std::span<const double> outcomes) {
  std::vector<double> losses(outcomes.begin(), outcomes.end());
  for (double& loss : losses)
    loss = criterion.target ? std::abs(loss - *criterion.target) : criterion.sign * loss;
  return losses;
}

std::vector<size_t> worst_first(std::span<const double> losses) {
  std::vector<size_t> order = ascending(losses);
  std::ranges::reverse(order);
  return order;
}

/// The shares in the worst `tail`, if the step into it is a logistic curve of this width.
std::vector<double> soft_tail(std::span<const double> losses, std::span<const double> weights,
                              double tail, double width) {
  auto [low, high] = std::ranges::minmax(losses);
  low -= 40 * width;
  high += 40 * width;
  std::vector<double> result(losses.size());
  for (int halving = 0; halving < 50; ++halving) {
    const double edge = (low + high) / 2;
    double sum = 0;
    for (size_t k = 0; k < result.size(); ++k)
      sum += result[k] = weights[k] / tail / (1 + std::exp((edge - losses[k]) / width));
    (sum > 1 ? low : high) = edge;
  }
  return result;
}

std::vector<double> soft_worst(std::span<const double> losses, double width) {
  const double worst = std::ranges::max(losses);
  std::vector<double> result(losses.size());
  double sum = 0;
  for (size_t k = 0; k < result.size(); ++k)
    sum += result[k] = std::exp((losses[k] - worst) / width);
  for (double& share : result) share /= sum;
  return result;
}

}  // namespace

std::vector<double> shares(const Criterion& criterion, std::span<const double> outcomes,
                           std::span<const double> weights) {
  if (criterion.risk == Risk::mean) return {weights.begin(), weights.end()};
  std::vector<double> result(outcomes.size());
  double left = 1;
  for (const size_t k : worst_first(losses_of(criterion, outcomes))) {
    result[k] = criterion.risk == Risk::worst ? left : std::min(left, weights[k] / criterion.tail);
    left -= result[k];
  }
  return result;
}

double figure(const Criterion& criterion, std::span<const double> outcomes,
              std::span<const double> weights) {
  std::vector<double> losses = losses_of(criterion, outcomes);
  if (!criterion.target || criterion.risk != Risk::mean)
    return dot(losses, shares(criterion, outcomes, weights));
  for (double& loss : losses) loss *= loss;
  return std::sqrt(dot(losses, weights));
}

Contexts Measure::sample(const Contexts& all, size_t count, const Matrix& designs) {
  if (!has_corners() || all.inputs.rows() <= count) return thin(all, count, 0);
  if (weighed_ != all.weights) bad_.assign(all.weights.size(), false);
  weighed_ = all.weights;
  const Matrix outcomes = model_.grid(designs, all);
  for (size_t row = 0; row < designs.rows(); ++row) {
    double left = criterion_.risk == Risk::cvar ? 2 * criterion_.tail : 0;
    size_t taken = 0;
    for (const size_t k : worst_first(losses_of(criterion_, outcomes.row(row)))) {
      if (++taken > fewest_bad && left <= 0) break;
      bad_[k] = true;
      left -= all.weights[k];
    }
  }
  Contexts result{Matrix(0, all.inputs.cols()), {}};
  for (const bool bad : {true, false}) {
    std::vector<size_t> rows = sequence(bad_.size());
    std::erase_if(rows, [&](size_t k) { return bad_[k] != bad; });
    const Contexts few =
        thin({all.inputs.pick(rows), pick(all.weights, rows)}, bad ? count : 1 + count / 4, 0);
    for (size_t k = 0; k < few.weights.size(); ++k) {
      result.inputs.append(few.inputs.row(k));
      result.weights.push_back(few.weights[k]);
    }
  }
  return result;
}

std::vector<double> Measure::mean_values(const Matrix& designs, const Contexts& contexts) {
  if (is_plain(criterion_)) return losses_of(criterion_, model_.mean_values(designs, contexts));
  const Matrix outcomes = model_.grid(designs, contexts);
  std::vector<double> result(designs.rows());
  for (size_t row = 0; row < result.size(); ++row) {
    const auto own = outcomes.row(row);
    result[row] =
        has_corners()
            ? figure(criterion_, own, contexts.weights)
            : std::pow(figure({.target = dot(own, contexts.weights)}, own, contexts.weights), 2);
  }
  return result;
}

void Measure::differentiate(std::span<double> outcomes, std::span<const double> weights) const {
  if (!has_corners()) {
    const double mean = dot(outcomes, weights);
    for (size_t k = 0; k < outcomes.size(); ++k)
      outcomes[k] = 2 * weights[k] * (outcomes[k] - mean);
    return;
  }
  const std::vector<double> losses = losses_of(criterion_, outcomes);
  const std::vector<double> soft = criterion_.risk == Risk::worst
                                       ? soft_worst(losses, width_)
                                       : soft_tail(losses, weights, criterion_.tail, width_);
  for (size_t k = 0; k < outcomes.size(); ++k) {
    const double slope = criterion_.target ? std::tanh((outcomes[k] - *criterion_.target) / width_)
                                           : criterion_.sign;
    outcomes[k] = soft[k] < least_share ? 0 : soft[k] * slope;
  }
}

Matrix Measure::mean_gradients(const Matrix& designs, const Contexts& contexts) {
  if (is_plain(criterion_)) {
    Matrix result = model_.mean_gradients(designs, contexts);
    for (double& slope : result.values()) slope *= criterion_.sign;
    return result;
  }
  Matrix weights = model_.grid(designs, contexts);
  for (size_t row = 0; row < designs.rows(); ++row)
    differentiate(weights.row(row), contexts.weights);
  return model_.weighted_gradients(designs, contexts, weights);
}

}  // namespace sobbo::engine
