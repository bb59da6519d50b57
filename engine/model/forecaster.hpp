// One outcome's estimates with their 90% intervals, in the user's units: see docs/method.md.
#pragma once

#include <deque>

#include "engine/model/state.hpp"

namespace sobbo::engine {

class Forecaster {
 public:
  /// Of the state's main outcome if `index` is 0, and else of its others. It must outlive this.
  Forecaster(const Runtime& runtime, const Model::State& state, size_t index);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const Ensemble& ensemble() const { return ensemble_; }
  [[nodiscard]] Blend& blend() { return blend_; }
  [[nodiscard]] double noise() const { return noise_; }
  [[nodiscard]] size_t rows() const { return rows_; }

  /// The user's units for one of the engine's. It is negative for a main outcome that is maximised.
  [[nodiscard]] double scale() const { return scale_; }
  [[nodiscard]] double outside(double inside) const { return mean_ + scale_ * inside; }
  [[nodiscard]] double inside(double outside) const { return (outside - mean_) / scale_; }

  /// Of each design's mean outcome.
  std::vector<Estimate> means(const Matrix& designs, const Conditions& conditions);

  /// Of one new run at each row of design and context inputs.
  std::vector<Estimate> runs(const Matrix& points);

  /// Of how much worse the second design's mean is than the first's.
  Estimate loss(const Matrix& pair, const Conditions& conditions);

 private:
  [[nodiscard]] Estimate estimate(const Blend::Opinion& opinion, double below, double above) const;
  [[nodiscard]] std::vector<Estimate> without_intervals(std::span<const double> values) const;

  const std::string& name_;
  double mean_;
  double scale_;
  double noise_;
  size_t rows_;
  const Ensemble& ensemble_;
  Blend blend_;
};

using Forecasters = std::deque<Forecaster>;

/// The main outcome's, and then the others'.
Forecasters forecasters(const Runtime& runtime, const Model::State& state);

/// For each design, the means of all but the main outcome.
std::vector<std::vector<OtherOutcome>> other_means(Forecasters& outcomes, const Matrix& designs,
                                                   const Conditions& conditions);

/// The standard deviation that an interval implies toward its upper or its lower end.
double deviation_toward(const Estimate& estimate, bool upper);

/// What to say of a model that has no process.
inline constexpr std::string_view no_intervals =
    "this model was saved by an older sobbo and gives no intervals; fit it again to get them";

}  // namespace sobbo::engine
