// What is asked of a table.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace sobbo {

enum class Goal : std::uint8_t { minimize, maximize };

/// The role of each column, by name. Other columns are ignored.
struct Problem {
  std::vector<std::string> design = {};   ///< what one can set
  std::vector<std::string> context = {};  ///< what one cannot; may be empty
  std::string outcome = {};
  Goal goal = Goal::minimize;
  std::vector<std::string> categorical = {};  ///< columns of numbers that are really labels
  /// Outcomes to model as well. Those that the search given to `fit` names need not be listed.
  std::vector<std::string> other_outcomes = {};
};

}  // namespace sobbo
