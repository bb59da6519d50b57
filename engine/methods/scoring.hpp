// Judging and weighing methods by their forecasts of held-out rows.
#pragma once

#include "engine/methods/folds.hpp"

namespace sobbo::engine {

/// Forecasts list the folds' scored rows in order. A method may have had fewer folds than another,
/// or more than these; the rows that all share are then used.
class Scorer {
 public:
  using Forecasts = std::vector<double>;

  Scorer(const Dataset& data, std::span<const Fold> folds);

  /// The mean squared error.
  [[nodiscard]] double error(const Forecasts& forecasts) const;
  /// That of each fold's training mean.
  [[nodiscard]] double baseline_error() const { return error(means_); }

  /// Whether they beat that mean by more than luck usually does.
  [[nodiscard]] bool shows_signal(const Forecasts& forecasts) const;

  /// Weights for a sum of the methods' forecasts. The last method is the one to prefer while the
  /// rows cannot tell them apart. There are at most three.
  [[nodiscard]] std::vector<double> weigh(std::span<const Forecasts> methods) const;

  /// How many standard deviations below and above its forecast a run falls 1 time in 20.
  [[nodiscard]] std::pair<double, double> tails(const Forecasts& forecasts,
                                                std::span<const double> variances) const;

 private:
  [[nodiscard]] double error(const Forecasts& forecasts, size_t rows) const;

  std::vector<double> outcomes_;
  Forecasts means_;
  double repeats_;
};

/// Over the rows that all the methods share.
Scorer::Forecasts weighted_sum(std::span<const Scorer::Forecasts> methods,
                               std::span<const double> weights);

}  // namespace sobbo::engine
