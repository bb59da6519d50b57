// Whether the rows depend on each other in a way that their model leaves out: see docs/method.md.
#pragma once

#include "engine/ensemble/outcome_model.hpp"

namespace sobbo::engine {

struct Dependence {
  std::string warning;
  std::string column;
  bool timed = false;        ///< else the column holds groups
  bool spoils_gain = false;  ///< some setting goes with the column
};

/// Tests the model's held-out residuals and the settings against each of `suspects_in`.
std::optional<Dependence> find_dependence(const Table& table, const Prepared& prepared,
                                          const OutcomeModel& model, const Names& used);

/// Adds the model's residuals along a column of times or of groups to its plots.
void plot_residuals(const Table& table, const Prepared& prepared, const std::string& column,
                    bool timed, OutcomeModel& model);

}  // namespace sobbo::engine
