#include "engine/search/aim.hpp"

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
  double settled;          ///< a requirement is met to this
  double forgiven;         ///< a breach that a later stage can mend
  double rest;             ///< see `usual_rest`
};

constexpr Schedule rough_schedule = {2, 7, 15, 5e-3, 0.02, 2e-4};
constexpr Schedule final_schedule = {6, 12, 40, 1e-4, 0, 1e-5};
constexpr double first_width = 0.1;
constexpr double first_stiffness = 10;
constexpr double hardening = 3;
/// The loss that a unit's miss is worth. A target pulls no harder, so that it gives way to limits.
constexpr double miss_price = 20;
constexpr double breach_price = 1000;
/// The descents of one stage take their sample of the contexts from so many designs.
constexpr size_t sampling_designs = 16;
/// Rough descents that end a round this close together go on as one.
constexpr double merging_distance = 5e-3;

const Schedule& schedule_of(const Stage& stage) {
  return stage.final ? final_schedule : rough_schedule;
}

/// The first row in each cell of a fine grid.
std::vector<size_t> distinct_rows(const Region& region, const Matrix& designs) {
  std::set<std::vector<double>> cells;
  std::vector<size_t> rows;
  for (size_t row = 0; row < designs.rows(); ++row) {
    std::vector<double> cell = copy_row(designs, row);
    for (const size_t i : region.numeric_inputs()) cell[i] = std::round(cell[i] / merging_distance);
    if (cells.insert(std::move(cell)).second) rows.push_back(row);
  }
  return rows;
}

}  // namespace

bool Aim::is_simple() const {
  return requirements_.empty() && (measure_ == nullptr || !measure_->has_corners());
}

Contexts Aim::sample(const Contexts& all, size_t count, const Matrix& designs) {
  if (measure_ == nullptr) return thin(all, count, 0);
  std::vector<size_t> rows = sequence(std::min(sampling_designs, designs.rows()));
  for (size_t& row : rows) row = row * designs.rows() / rows.size();
  return measure_->sample(all, count, designs.pick(rows));
}

Matrix Aim::excesses(const Matrix& designs, const Contexts& contexts, bool guarded) {
  Matrix result(designs.rows(), requirements_.size());
  for (size_t k = 0; k < requirements_.size(); ++k) {
    const Requirement& one = requirements_[k];
    const bool own = guarded && one.guarded;
    const std::vector<double> means =
        own ? one.guarded(designs, contexts) : one.outcome->mean_values(designs, contexts);
    for (size_t row = 0; row < means.size(); ++row)
      result.row(row)[k] = (own ? 1 : one.sign) * means[row] - one.bound;
  }
  return result;
}

double Aim::pull(size_t k, double multiplier, double stiffness, double excess) const {
  if (requirements_[k].equality)
    return std::clamp(multiplier + stiffness * excess, -miss_price, miss_price);
  return std::max(0.0, multiplier + stiffness * (excess + margin_));
}

// Each row carries its own number in an extra column, which the descent leaves alone.
Matrix Aim::one_round(Region& region, const Matrix& designs, const Matrix& multipliers,
                      const Matrix& excess, double stiffness, const Stage& stage) {
  const size_t cols = designs.cols();
  const Contexts few =
      sample(stage.pool != nullptr ? *stage.pool : stage.contexts, stage.sampled, designs);
  const Contexts even = thin(stage.contexts, stage.sampled, 0);
  // Means over the few contexts err by about as much all through a round.
  const Matrix rough = excesses(designs, even, false);
  Matrix numbered(designs.rows(), cols + 1);
  for (size_t row = 0; row < designs.rows(); ++row)
    *std::ranges::copy(designs.row(row), numbered.row(row).begin()).out = static_cast<double>(row);

  const auto gradients = [&](const Matrix& moving) {
    runtime_.report("Searching", designs.rows() - moving.rows(), designs.rows());
    const Matrix at = moving.pick(sequence(moving.rows()), 0, cols);
    Matrix result = loss_.mean_gradients(at, few);
    Matrix pulls = excesses(at, even, false);
    for (size_t k = 0; k < requirements_.size(); ++k) {
      std::vector<size_t> pulled;
      for (size_t row = 0; row < at.rows(); ++row) {
        const auto own = static_cast<size_t>(moving.row(row)[cols]);
        double& value = pulls.row(row)[k];
        value = pull(k, multipliers.row(own)[k], stiffness,
                     value + excess.row(own)[k] - rough.row(own)[k]);
        if (value != 0) pulled.push_back(row);
      }
      if (pulled.empty()) continue;
      const Matrix slopes = requirements_[k].outcome->mean_gradients(at.pick(pulled), even);
      for (size_t j = 0; j < pulled.size(); ++j) {
        const double factor = requirements_[k].sign * pulls.row(pulled[j])[k];
        for (size_t i = 0; i < cols; ++i) result.row(pulled[j])[i] += factor * slopes.row(j)[i];
      }
    }
    return result;
  };
  return engine::descend(gradients, region, numbered, stage.iterations, schedule_of(stage).rest)
      .pick(sequence(designs.rows()), 0, cols);
}

Matrix Aim::descend(Region& region, Matrix designs, const Stage& stage) {
  runtime_.report("Searching", 0, designs.rows());
  if (region.numeric_inputs().empty() || designs.rows() == 0) return designs;
  Matrix multipliers(designs.rows(), requirements_.size());
  const auto going_on = [&](const Matrix& ends) {
    return stage.final ? sequence(ends.rows()) : distinct_rows(region, ends);
  };
  if (is_simple()) {
    const Matrix ends = one_round(region, designs, multipliers, multipliers, 0, stage);
    return ends.pick(going_on(ends));
  }

  const Schedule& schedule = schedule_of(stage);
  const Stage short_stage{stage.contexts, stage.sampled,
                          std::min(stage.iterations, schedule.most_iterations), stage.final};
  const bool corners = measure_ != nullptr && measure_->has_corners();
  Matrix excess = excesses(designs, stage.contexts, true);
  Matrix finished(0, designs.cols());
  for (size_t round = 0; round < schedule.most_rounds && designs.rows() > 0; ++round) {
    const double stiffness = first_stiffness * std::pow(hardening, round);
    if (corners)
      measure_->smooth(first_width /
                       std::pow(hardening, std::min(round, schedule.smoothing_rounds - 1)));
    designs = one_round(region, designs, multipliers, excess, stiffness, short_stage);
    const std::vector<size_t> kept = going_on(designs);
    designs = designs.pick(kept);
    multipliers = multipliers.pick(kept);
    excess = excesses(designs, stage.contexts, true);
    std::vector<size_t> open;
    for (size_t row = 0; row < designs.rows(); ++row) {
      bool settled = round > 0 && (!corners || round + 1 >= schedule.smoothing_rounds);
      for (size_t k = 0; k < requirements_.size(); ++k) {
        double& multiplier = multipliers.row(row)[k];
        const double next = pull(k, multiplier, stiffness, excess.row(row)[k]);
        settled = settled && std::abs(next - multiplier) < stiffness * schedule.settled;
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

std::vector<double> Aim::merits(const Matrix& designs, const Stage& stage) {
  std::vector<double> result = loss_.mean_values(designs, stage.contexts);
  const Matrix excess = excesses(designs, stage.contexts, true);
  const double forgiven = schedule_of(stage).forgiven;
  for (size_t row = 0; row < result.size(); ++row) {
    for (size_t k = 0; k < requirements_.size(); ++k) {
      const double by = excess.row(row)[k];
      if (requirements_[k].equality) {
        result[row] += miss_price * std::max(0.0, std::abs(by) - forgiven / 4);
      } else if (by > 0) {
        result[row] += by > forgiven ? breach_price * (1 + by) : by;
      }
    }
  }
  return result;
}

std::vector<double> Aim::breaches(const Matrix& designs, const Contexts& contexts) {
  const Matrix excess = excesses(designs, contexts, true);
  std::vector<double> result(designs.rows());
  for (size_t row = 0; row < result.size(); ++row) {
    for (size_t k = 0; k < requirements_.size(); ++k) {
      if (!requirements_[k].equality) result[row] = std::max(result[row], excess.row(row)[k]);
    }
  }
  return result;
}

}  // namespace sobbo::engine
