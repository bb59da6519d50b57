// The Gaussian process of docs/method.md in plain loops.
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "engine/problem/dataset.hpp"
#include "engine/surrogates/gp/process.hpp"

namespace reference {

using namespace sobbo::engine;
using List = std::vector<double>;
using Point = std::span<const double>;

inline List features(const gp::Basis& basis, Point z) {
  List all = {0};
  for (size_t i = 0; i < z.size(); ++i) {
    all.push_back(z[i]);
    if (basis.kinds[i] == gp::Kind::level) continue;
    all.push_back(z[i] * z[i] - 1.0 / 3);
    if (i < basis.design_inputs && basis.kinds[i] == gp::Kind::number) all[0] += all.back();
    for (size_t j = 1; j <= basis.waves; ++j)
      all.push_back(std::cos(static_cast<double>(j) * std::numbers::pi * (z[i] + 1) / 2));
  }
  return all;
}

inline double dot(Point a, Point b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

/// Conditioned on every row by itself, repeats too.
class Process {
 public:
  Process(const gp::Basis& basis, const gp::Hyperparameters& theta, const Dataset& data)
      : basis_(basis), theta_(theta), data_(data) {
    for (size_t i = 0; i < data.outcomes.size(); ++i) {
      const Point z = data.inputs.row(i);
      List row(i);
      for (size_t j = 0; j < i; ++j) {
        const Point other = data.inputs.row(j);
        const bool repeat = std::ranges::equal(z, other) && on_one_occasion(i, j);
        row[j] = prior(z, other) + shared(i, j) + (repeat ? theta.batch_noise : 0);
      }
      row = whiten(row);
      row.push_back(std::sqrt(prior(z, z) + shared(i, i) + noise(z) - dot(row, row)));
      lower_.push_back(row);
    }
  }

  [[nodiscard]] double noise(Point z) const {
    return std::exp(theta_.noise +
                    2 * std::tanh(dot(theta_.noise_trend, features(basis_, z)) / 2)) +
           1e-6 + theta_.batch_noise;
  }

  [[nodiscard]] double log_likelihood() const {
    const List white = whiten(data_.outcomes);
    double sum = -dot(white, white) / 2;
    for (const List& row : lower_) sum -= std::log(row.back());
    return sum;
  }

  /// The posterior mean and variance of a weighted sum of the outcome's means at some points.
  [[nodiscard]] std::pair<double, double> sum(const Matrix& points, Point weights) const {
    List shared(lower_.size());
    double variance = 0;
    for (size_t i = 0; i < points.rows(); ++i) {
      for (size_t j = 0; j < shared.size(); ++j)
        shared[j] += weights[i] * prior(points.row(i), data_.inputs.row(j));
      for (size_t j = 0; j < points.rows(); ++j)
        variance += weights[i] * weights[j] * prior(points.row(i), points.row(j));
    }
    const List white = whiten(shared);
    return {dot(white, whiten(data_.outcomes)), variance - dot(white, white)};
  }

 private:
  [[nodiscard]] bool on_one_occasion(size_t i, size_t j) const {
    const auto& [groups, times] = data_.occasions;
    return (groups.empty() || groups[i] == groups[j]) && (times.empty() || times[i] == times[j]);
  }

  [[nodiscard]] double shared(size_t i, size_t j) const {
    const auto& [groups, times] = data_.occasions;
    const gp::SharedErrors& errors = theta_.shared;
    const double grouped = !groups.empty() && groups[i] == groups[j] ? errors.group : 0;
    if (times.empty()) return grouped;
    const double s = std::ranges::max(times) - times[i];
    const double t = std::ranges::max(times) - times[j];
    const double m = std::min(s, t);
    return grouped + errors.correlated * std::exp(-std::abs(s - t) / errors.memory) +
           errors.walk * m + errors.slope * s * t +
           errors.bend * (m * m * m / 3 + std::abs(s - t) * m * m / 2);
  }

  [[nodiscard]] double prior(Point a, Point b) const {
    const List left = features(basis_, a);
    const List right = features(basis_, b);
    double sum = 1;
    for (size_t k = 0; k < left.size(); ++k) sum += theta_.additive[k] * left[k] * right[k];
    double distance = 0;
    for (size_t i = 0; i < a.size(); ++i) {
      distance += theta_.inverse_square_lengths[i] * (a[i] - b[i]) * (a[i] - b[i]);
      for (size_t j = 0; j < i; ++j)
        sum += theta_.pair[i] * theta_.pair[j] * a[i] * a[j] * b[i] * b[j];
    }
    const bool same =
        std::ranges::equal(a.first(basis_.design_inputs), b.first(basis_.design_inputs));
    return sum + theta_.joint * std::exp(-distance / 2) +
           theta_.rough * std::exp(-theta_.fineness * distance / 2) +
           (same ? theta_.own_effect : 0);
  }

  [[nodiscard]] List whiten(List values) const {
    for (size_t i = 0; i < values.size(); ++i)
      values[i] = (values[i] - dot(Point(values).first(i), lower_[i])) / lower_[i][i];
    return values;
  }

  const gp::Basis& basis_;
  const gp::Hyperparameters& theta_;
  const Dataset& data_;
  std::vector<List> lower_;
};

}  // namespace reference
