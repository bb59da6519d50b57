// What is asked of a table.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "sobbo/table.hpp"

namespace sobbo {

enum class Goal : std::uint8_t { minimize, maximize };

enum class ScaleKind : std::uint8_t { linear, log };

/// The scale on which a numeric column is modelled. Results stay in the table's units.
struct ColumnScale {
  std::string name = {};
  ScaleKind scale = ScaleKind::linear;
};

/// The values that an outcome can take. An end that is unset is open.
struct OutcomeRange {
  std::string name = {};
  std::optional<double> low = {};
  std::optional<double> high = {};
};

/// Numbers that describe the levels of the category `name`, untried ones too.
struct Descriptors {
  std::string name = {};
  Table table = {};  ///< a row for each level, with its label in the column `name` or the first
};

/// The role of each column, by name. Other columns are ignored.
struct Problem {
  std::vector<std::string> design = {};   ///< what one can set
  std::vector<std::string> context = {};  ///< what one cannot; may be empty
  /// A column, or else a formula of columns such as "yield - 10*cost". So is any other outcome. If
  /// it is empty, it is the first of `Search::desires`.
  std::string outcome = {};
  Goal goal = Goal::minimize;
  std::vector<std::string> categorical = {};  ///< columns of numbers that are really labels
  /// Outcomes to model as well. Those that the search given to `fit` names need not be listed.
  std::vector<std::string> other_outcomes = {};
  /// For a column that these leave out, the table decides: see `Summary::assumptions`.
  std::vector<ColumnScale> scales = {};
  std::vector<OutcomeRange> ranges = {};
  std::string standard_error = {};  ///< the column with each row's standard error of `outcome`
  /// The column in which rows with one value share an error, as those of a batch do. The answer is
  /// for a new group.
  std::string group = {};
  /// The column of numbers or dates along which the process may drift, or "(row)" for the order of
  /// the rows. The answer is for the process as it stands at the end.
  std::string time = {};
  /// Numbers or words in `outcome` that mark a failed run, or "blank" for a missing cell.
  std::vector<std::string> failed = {};
  std::vector<Descriptors> descriptors = {};
  /// Outcomes whose replicates stand side by side in a row. Each replicate counts as a run.
  std::vector<Replicates> replicates = {};
};

}  // namespace sobbo
