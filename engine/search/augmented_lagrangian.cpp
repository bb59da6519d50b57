#include "engine/search/augmented_lagrangian.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "engine/support/rows.hpp"

namespace sobbo::engine {
namespace {

// Outcomes are in their standard deviations.
struct Schedule {
  size_t smoothing_rounds;
  size_t most_rounds;
  size_t most_iterations;  ///< in a round
  double settled;          ///< a constraint is met to this
  double forgiven;         ///< a breach that a later stage can mend
  double rest;             ///< see `usual_rest`
};

constexpr Schedule rough_schedule = {2, 7, 15, 5e-3, 0.02, 2e-4};
constexpr Schedule final_schedule = {6, 12, 40, 1e-4, 0, 1e-5};
constexpr double first_width = 0.1;
constexpr double first_penalty = 10;
constexpr double growth = 3;
/// The largest multiplier of an equality, so that a target gives way to limits.
constexpr double equality_price = 20;
constexpr double breach_price = 1000;
/// The descents of one stage take their sample of the contexts from so many designs.
constexpr size_t sampling_designs = 16;
/// Rough descents that end a round this close together go on as one.
constexpr double merging_distance = 5e-3;

Schedule schedule_of(const Stage& stage) { return stage.final ? final_schedule : rough_schedule; }

/// The first row in each cell of a fine grid.
std::vector<size_t> distinct_rows(const Region& region, const Matrix& designs) {
  std::set<Numbers> cells;
  std::vector<size_t> rows;
  for (size_t row = 0; row < designs.rows(); ++row) {
    Numbers cell = copy_row(designs, row);
    for (const size_t i : region.numeric_inputs()) cell[i] = std::round(cell[i] / merging_distance);
    if (cells.insert(std::move(cell)).second) rows.push_back(row);
  }
  return rows;
}

}  // namespace

bool AugmentedLagrangian::is_simple() const {
  return constraints_.empty() && objective_.is_smooth();
}

Contexts AugmentedLagrangian::sample(const Contexts& all, size_t count, const Matrix& designs) {
  std::vector<size_t> rows = sequence(std::min(sampling_designs, designs.rows()));
  for (size_t& row : rows) row = row * designs.rows() / rows.size();
  return objective_.sample(all, count, designs.pick(rows));
}

Matrix AugmentedLagrangian::excesses(const Matrix& designs, const Contexts& contexts,
                                     bool with_margin) {
  Matrix result(designs.rows(), constraints_.size());
  for (size_t k = 0; k < constraints_.size(); ++k) {
    const Constraint& one = constraints_[k];
    const Numbers means = with_margin && one.with_margin ? one.with_margin(designs, contexts)
                                                         : one.function->values(designs, contexts);
    for (size_t row = 0; row < means.size(); ++row) result.row(row)[k] = means[row] - one.bound;
  }
  return result;
}

double AugmentedLagrangian::next_multiplier(size_t k, double multiplier, double penalty,
                                            double excess) const {
  if (constraints_[k].equality)
    return std::clamp(multiplier + penalty * excess, -equality_price, equality_price);
  return std::max(0.0, multiplier + penalty * (excess + margin_));
}

Matrix AugmentedLagrangian::one_round(Region& region, const Matrix& designs,
                                      const Matrix& multipliers, const Matrix& excess,
                                      double penalty, const Stage& stage) {
  const Contexts few =
      sample(stage.pool != nullptr ? *stage.pool : stage.contexts, stage.sampled, designs);
  const Contexts even = thin(stage.contexts, stage.sampled, 0);
  // Means over the few contexts err by about as much all through a round.
  const Matrix rough = excesses(designs, even, false);
  const auto gradients = [&](const Matrix& at, std::span<const size_t> rows) {
    runtime_.report("Searching", designs.rows() - at.rows(), designs.rows());
    Matrix result = objective_.gradients(at, few);
    Matrix updated = excesses(at, even, false);
    for (size_t k = 0; k < constraints_.size(); ++k) {
      std::vector<size_t> active;
      for (size_t row = 0; row < at.rows(); ++row) {
        const size_t own = rows[row];
        double& value = updated.row(row)[k];
        value = next_multiplier(k, multipliers.row(own)[k], penalty,
                                value + excess.row(own)[k] - rough.row(own)[k]);
        if (value != 0) active.push_back(row);
      }
      if (active.empty()) continue;
      const Matrix slopes = constraints_[k].function->gradients(at.pick(active), even);
      for (size_t j = 0; j < active.size(); ++j)
        add_scaled(result.row(active[j]), updated.row(active[j])[k], slopes.row(j));
    }
    return result;
  };
  return engine::descend(gradients, region, designs, stage.iterations, schedule_of(stage).rest);
}

Matrix AugmentedLagrangian::descend(Region& region, Matrix designs, const Stage& stage) {
  runtime_.report("Searching", 0, designs.rows());
  if (region.numeric_inputs().empty() || designs.rows() == 0) return designs;
  Matrix multipliers(designs.rows(), constraints_.size());
  const auto going_on = [&](const Matrix& ends) {
    return stage.final ? sequence(ends.rows()) : distinct_rows(region, ends);
  };
  if (is_simple()) {
    const Matrix ends = one_round(region, designs, multipliers, multipliers, 0, stage);
    return ends.pick(going_on(ends));
  }

  const Schedule schedule = schedule_of(stage);
  const Stage short_stage{stage.contexts, stage.sampled,
                          std::min(stage.iterations, schedule.most_iterations), stage.final};
  const bool corners = !objective_.is_smooth();
  Matrix excess = excesses(designs, stage.contexts, true);
  Matrix finished(0, designs.cols());
  for (size_t round = 0; round < schedule.most_rounds && designs.rows() > 0; ++round) {
    const double penalty = first_penalty * std::pow(growth, round);
    if (corners)
      objective_.smooth(first_width /
                        std::pow(growth, std::min(round, schedule.smoothing_rounds - 1)));
    designs = one_round(region, designs, multipliers, excess, penalty, short_stage);
    const std::vector<size_t> kept = going_on(designs);
    designs = designs.pick(kept);
    multipliers = multipliers.pick(kept);
    excess = excesses(designs, stage.contexts, true);
    std::vector<size_t> open;
    for (size_t row = 0; row < designs.rows(); ++row) {
      bool settled = round > 0 && (!corners || round + 1 >= schedule.smoothing_rounds);
      for (size_t k = 0; k < constraints_.size(); ++k) {
        double& multiplier = multipliers.row(row)[k];
        const double next = next_multiplier(k, multiplier, penalty, excess.row(row)[k]);
        settled = settled && std::abs(next - multiplier) < penalty * schedule.settled;
        multiplier = next;
      }
      if (settled || round + 1 == schedule.most_rounds) {
        finished.append(designs.row(row));
      } else {
        open.push_back(row);
      }
    }
    for (Matrix* rows : {&designs, &multipliers, &excess}) *rows = rows->pick(open);
  }
  return finished;
}

Numbers AugmentedLagrangian::merits(const Matrix& designs, const Stage& stage) {
  Numbers result = objective_.values(designs, stage.contexts);
  const Matrix excess = excesses(designs, stage.contexts, true);
  const double forgiven = schedule_of(stage).forgiven;
  for (size_t row = 0; row < result.size(); ++row) {
    for (size_t k = 0; k < constraints_.size(); ++k) {
      const double by = excess.row(row)[k];
      if (constraints_[k].equality) {
        result[row] += equality_price * std::max(0.0, std::abs(by) - forgiven / 4);
      } else if (by > 0) {
        result[row] += by > forgiven ? breach_price * (1 + by) : by;
      }
    }
  }
  return result;
}

Numbers AugmentedLagrangian::breaches(const Matrix& designs, const Contexts& contexts,
                                      bool lenient) {
  const Matrix excess = excesses(designs, contexts, true);
  Numbers result(designs.rows());
  for (size_t row = 0; row < result.size(); ++row) {
    for (size_t k = 0; k < constraints_.size(); ++k) {
      if (constraints_[k].equality) continue;
      result[row] =
          std::max(result[row], excess.row(row)[k] - (lenient ? constraints_[k].slack : 0));
    }
  }
  return result;
}

}  // namespace sobbo::engine
