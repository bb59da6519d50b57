#include "engine/advice/caution.hpp"

#include "engine/options/policy.hpp"
#include "engine/support/rows.hpp"

namespace sobbo::engine {
namespace {

constexpr double barred_price = 100;

/// A biweight bump around a run that failed. Its gradient is added to `slopes`, unless that is
/// empty.
double failure_penalty(const WildRun& run, NumberSpan design, std::span<double> slopes) {
  const double inverse_square = 1 / (run.reach * run.reach);
  double left = 1;
  for (size_t i = 0; i < design.size(); ++i)
    left -= std::pow(design[i] - run.design[i], 2) * inverse_square;
  if (left <= 0) return 0;
  const double height = run.threat * std::abs(run.residual);
  for (size_t i = 0; i < slopes.size(); ++i)
    slopes[i] -= 4 * height * left * inverse_square * (design[i] - run.design[i]);
  return height * left * left;
}

}  // namespace

// The prior's share in the posterior mean of a normal model.
double prior_curvature(double noise, size_t rows) {
  const double weight = advice_policy.prior_rows * noise;
  return advice_policy.prior_curvature * weight / (weight + static_cast<double>(rows));
}

Penalised::Penalised(Objective& objective, Penalties penalties, const Region& region,
                     const TestedDesigns& tested)
    : objective_(objective),
      penalties_(std::move(penalties)),
      inputs_(region.numeric_inputs()),
      middle_(tested.inputs.cols()) {
  std::erase_if(inputs_, [&](size_t i) { return group_rows(tested.inputs, i, 1).size.size() < 3; });
  const double runs = sum_of(tested.runs);
  for (size_t row = 0; row < tested.inputs.rows(); ++row) {
    for (const size_t i : inputs_)
      middle_[i] += tested.inputs.row(row)[i] * tested.runs[row] / runs;
  }
}

Numbers Penalised::values(const Matrix& designs, const Contexts& contexts) {
  const auto& [curvature, deviations, outcome, failures, barred] = penalties_;
  Numbers result = objective_.values(designs, contexts);
  for (size_t row = 0; row < designs.rows(); ++row) {
    for (const size_t i : inputs_) {
      const double away = designs.row(row)[i] - middle_[i];
      result[row] += curvature * away * away;
    }
    for (const WildRun& run : failures) result[row] += failure_penalty(run, designs.row(row), {});
    for (const size_t input : barred) result[row] += barred_price * designs.row(row)[input];
  }
  if (deviations > 0) add_scaled(result, deviations, outcome->deviations(designs, contexts));
  return result;
}

bool Penalised::is_near_failure(NumberSpan design) const {
  // The nearest other run lies at the very edge.
  constexpr double slight = 1e-9;
  return std::ranges::any_of(penalties_.failures, [&](const WildRun& run) {
    return failure_penalty(run, design, {}) > slight;
  });
}

Matrix Penalised::gradients(const Matrix& designs, const Contexts& contexts) {
  const auto& [curvature, deviations, outcome, failures, barred] = penalties_;
  Matrix result = objective_.gradients(designs, contexts);
  for (size_t row = 0; row < designs.rows(); ++row) {
    for (const size_t i : inputs_)
      result.row(row)[i] += 2 * curvature * (designs.row(row)[i] - middle_[i]);
    for (const WildRun& run : failures) failure_penalty(run, designs.row(row), result.row(row));
  }
  if (deviations > 0)
    add_scaled(result.values(), deviations,
               outcome->deviation_gradients(designs, contexts).values());
  return result;
}

}  // namespace sobbo::engine
