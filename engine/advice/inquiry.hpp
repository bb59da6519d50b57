// One search on one model: what all the parts of an answer share.
#pragma once

#include "engine/model/forecaster.hpp"
#include "engine/search/measure.hpp"

namespace sobbo::engine {

struct Inquiry {
  const Runtime& runtime;
  const Model::State& state;
  const Search& search;
  Question question;
  Forecasters outcomes;
};

/// What one design should be best at.
struct Task {
  size_t outcome = 0;
  Criterion criterion = {};
  std::vector<OutcomeLimit> limits = {};
  Conditions conditions = {};
};

/// A design that meets the rules as it is printed.
struct Solution {
  std::vector<double> plain;
  Matrix inputs;  ///< one row
  std::optional<size_t> candidate = {};
  bool exact = true;     ///< see `Printable`
  bool searched = true;  ///< false for a design that the user gave
  double breach = 0;     ///< of the task's limits, at worst, in standard deviations
};

/// A search favours designs where the model errs in its favour, by about this many standard
/// deviations. That grows with the root of the numbers that it may set.
inline double flattery(const System& system) {
  constexpr double optimism = 0.2;
  double numbers = 0;
  for (size_t i = 0; i < system.domains.size(); ++i)
    numbers += !is_category(system.variables[i]) && !is_single(system.domains[i]) ? 1 : 0;
  return std::min(1.0, optimism * std::sqrt(numbers));
}

inline Solution solution_at(std::span<const Variable> variables, std::vector<double> plain) {
  Matrix inputs(1, input_count(variables));
  encode(variables, plain, inputs.row(0));
  return {std::move(plain), std::move(inputs)};
}

}  // namespace sobbo::engine
