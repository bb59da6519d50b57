// A pull toward well-tested designs, which fades as the evidence grows.
#pragma once

#include "engine/gp/posterior.hpp"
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

  /// Also adds `factor` times the standard deviation of a design's mean under `posterior`.
  void shun_doubt(gp::Posterior& posterior, double factor);

  /// These leave the doubt out, which is about means.
  std::vector<double> values(const Matrix& points) override;
  std::vector<double> mean_values(const Matrix& designs, const Contexts& contexts) override;
  Matrix mean_gradients(const Matrix& designs, const Contexts& contexts) override;

 private:
  void add_bowl(const Matrix& points, std::vector<double>& values) const;

  Surrogate& model_;
  gp::Posterior* posterior_ = nullptr;
  double doubt_factor_ = 0;
  double curvature_;
  std::vector<size_t> inputs_;
  std::vector<double> middle_;  ///< for each design input
};

}  // namespace sobbo::engine
