#include "engine/search/caution.hpp"

#include <numeric>

#include "engine/support/rows.hpp"

namespace sobbo::engine {

// The prior's share in the posterior mean of a normal model.
double prior_curvature(double noise, size_t rows) {
  constexpr double believed = 2;
  constexpr double worth_in_rows = 26;  // of pure noise
  const double weight = worth_in_rows * noise;
  return believed * weight / (weight + static_cast<double>(rows));
}

Cautious::Cautious(Surrogate& model, double curvature, const Region& region,
                   const TestedDesigns& tested)
    : model_(model),
      curvature_(curvature),
      inputs_(region.numeric_inputs()),
      middle_(tested.inputs.cols()) {
  std::erase_if(inputs_, [&](size_t i) { return group_rows(tested.inputs, i, 1).size.size() < 3; });
  const double runs = std::accumulate(tested.runs.begin(), tested.runs.end(), 0.0);
  for (size_t row = 0; row < tested.inputs.rows(); ++row) {
    for (const size_t i : inputs_)
      middle_[i] += tested.inputs.row(row)[i] * tested.runs[row] / runs;
  }
}

void Cautious::shun_doubt(gp::Posterior& posterior, double factor) {
  posterior_ = &posterior;
  doubt_factor_ = factor;
}

void Cautious::add_bowl(const Matrix& points, std::vector<double>& values) const {
  for (size_t row = 0; row < points.rows(); ++row) {
    for (const size_t i : inputs_) {
      const double away = points.row(row)[i] - middle_[i];
      values[row] += curvature_ * away * away;
    }
  }
}

std::vector<double> Cautious::values(const Matrix& points) {
  std::vector<double> result = model_.values(points);
  add_bowl(points, result);
  return result;
}

std::vector<double> Cautious::mean_values(const Matrix& designs, const Contexts& contexts) {
  std::vector<double> result = model_.mean_values(designs, contexts);
  add_bowl(designs, result);
  if (doubt_factor_ == 0) return result;
  const std::vector<double> doubts = posterior_->doubts(designs, contexts);
  for (size_t row = 0; row < result.size(); ++row) result[row] += doubt_factor_ * doubts[row];
  return result;
}

Matrix Cautious::mean_gradients(const Matrix& designs, const Contexts& contexts) {
  Matrix result = model_.mean_gradients(designs, contexts);
  for (size_t row = 0; row < designs.rows(); ++row) {
    for (const size_t i : inputs_)
      result.row(row)[i] += 2 * curvature_ * (designs.row(row)[i] - middle_[i]);
  }
  if (doubt_factor_ == 0) return result;
  const Matrix doubts = posterior_->doubt_gradients(designs, contexts);
  for (size_t i = 0; i < doubts.values().size(); ++i)
    result.values()[i] += doubt_factor_ * doubts.values()[i];
  return result;
}

}  // namespace sobbo::engine
