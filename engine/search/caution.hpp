// A pull toward the middle of the past runs, which fades as the evidence grows.
#pragma once

#include "engine/methods/surrogate.hpp"
#include "engine/search/region.hpp"

namespace sobbo::engine {

/// The curvature that a prior belief in a bowl keeps after `rows` runs. `noise` is the variance of
/// a run, as a share of the outcome's.
double prior_curvature(double noise, size_t rows);

/// What the search minimises: a model, plus `curvature` times the squared distance of the numeric
/// design inputs from those of the average run. An input with only two tested values is left
/// alone: it may be a switch, and nothing is known of its middle.
class Cautious final : public Surrogate {
 public:
  /// `model` must outlive this object.
  Cautious(Surrogate& model, double curvature, const Region& region, const TestedDesigns& tested);

  std::vector<double> values(const Matrix& points) override;
  Matrix mean_gradients(const Matrix& designs, const Contexts& contexts) override;

 private:
  Surrogate& model_;
  double curvature_;
  std::vector<size_t> inputs_;
  std::vector<double> middle_;  ///< for each design input
};

}  // namespace sobbo::engine
