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

std::vector<double> Cautious::values(const Matrix& points) {
  std::vector<double> result = model_.values(points);
  for (size_t row = 0; row < points.rows(); ++row) {
    for (const size_t i : inputs_) {
      const double away = points.row(row)[i] - middle_[i];
      result[row] += curvature_ * away * away;
    }
  }
  return result;
}

Matrix Cautious::mean_gradients(const Matrix& designs, const Contexts& contexts) {
  Matrix result = model_.mean_gradients(designs, contexts);
  for (size_t row = 0; row < designs.rows(); ++row) {
    for (const size_t i : inputs_)
      result.row(row)[i] += 2 * curvature_ * (designs.row(row)[i] - middle_[i]);
  }
  return result;
}

}  // namespace sobbo::engine
