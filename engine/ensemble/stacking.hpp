// Stacking: weights on the simplex for a sum of methods, from their out-of-fold forecasts (Breiman,
// 1996).
#pragma once

#include "engine/problem/folds.hpp"
#include "engine/problem/scale.hpp"

namespace sobbo::engine {

/// Forecasts list the folds' scored rows in order. A method may have had fewer folds than another,
/// or more than these; the rows that all share are then used.
class CrossValidation {
 public:
  /// The arguments must outlive this object. Where the rows depend on each other, `inflation` of
  /// them are worth one independent row.
  CrossValidation(const Dataset& data, std::span<const Fold> folds, double inflation = 1);

  /// Where they do, it gives `forecasts` the mean of `blind` in each group, or else in each fold.
  /// A method whose outcomes were cleaned with the help of all rows is no fair judge of that mean.
  void align(Numbers& forecasts, const Numbers& blind) const;

  [[nodiscard]] Numbers residuals(const Numbers& forecasts) const;
  /// The mean squared error, with each row weighted by its precision.
  [[nodiscard]] double error(const Numbers& forecasts) const;
  /// The root mean square error in the user's units, and that of each fold's training mean.
  /// `outcomes` are all the rows', in those units.
  [[nodiscard]] double user_error(const Numbers& forecasts, const OutcomeScale& scale,
                                  NumberSpan outcomes) const;
  [[nodiscard]] double baseline_error(const OutcomeScale& scale, NumberSpan outcomes) const;
  /// The rows that the forecasts are of, in order.
  [[nodiscard]] const std::vector<size_t>& rows() const { return rows_; }

  /// Whether they beat that mean by more than luck usually does, or else foretell the steps
  /// between neighbouring rows that depend on each other.
  [[nodiscard]] bool shows_signal(const Numbers& forecasts) const;

  /// Their posterior mean, if the residuals of the sum are normal. The prior leans to `preferred`,
  /// if that is one of them.
  [[nodiscard]] Numbers stacking_weights(std::span<const Numbers> methods, size_t preferred) const;

  /// How many standard deviations below and above its forecast a run falls 1 time in 20.
  [[nodiscard]] std::pair<double, double> tails(const Numbers& forecasts,
                                                NumberSpan variances) const;

 private:
  [[nodiscard]] double error(const Numbers& forecasts, size_t rows) const;

  const Dataset& data_;
  std::span<const Fold> folds_;
  std::vector<size_t> rows_;
  Numbers outcomes_;
  Numbers weights_;
  Numbers known_variances_;
  Numbers means_;
  double repeats_;
  double inflation_;
};

/// Over the rows that all the methods share.
Numbers weighted_sum(std::span<const Numbers> methods, NumberSpan weights);

}  // namespace sobbo::engine
