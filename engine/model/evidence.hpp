// What a fit leaves for plots alone. It is not saved, so that a model file holds no outcomes.
#pragma once

#include "engine/methods/learn.hpp"
#include "engine/problem/prepare.hpp"

namespace sobbo::engine {

inline constexpr size_t most_plotted_runs = 500;

/// Outcomes are in the user's units.
struct Evidence {
  Matrix designs = {};  ///< the inputs of a sample of the runs
  std::vector<double> outcomes = {};
  std::vector<double> held_out = {};
  std::vector<double> forecasts = {};
  std::vector<TrainingCurve> curves = {};
};

Evidence gather_evidence(const Prepared& prepared, const Learned& learned);

}  // namespace sobbo::engine
