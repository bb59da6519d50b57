#include "engine/problem/prepare.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/problem/cells.hpp"
#include "engine/problem/levels.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/limits.hpp"
#include "engine/support/text.hpp"
#include "engine/table/number.hpp"

namespace sobbo::engine {
namespace {

using Names = std::vector<std::string>;

constexpr size_t fewest_rows = 3;

bool holds(const Names& names, const std::string& name) {
  return std::ranges::find(names, name) != names.end();
}

/// The columns that have a role, the outcome last.
std::vector<const Column*> used_columns(const Table& table, const Problem& problem) {
  if (problem.design.empty()) refuse("no design column is named");
  if (problem.outcome.empty()) refuse("no outcome column is named");
  Names names = problem.design;
  names.insert(names.end(), problem.context.begin(), problem.context.end());
  for (const std::string& name : problem.categorical) {
    if (holds(names, table.column(name).name)) continue;
    refuse("{} is declared categorical, but is no design or context column", quote(name));
  }
  names.push_back(problem.outcome);
  std::vector<const Column*> columns;
  for (const std::string& name : names) {
    const Column* column = &table.column(name);
    if (std::ranges::find(columns, column) != columns.end()) {
      refuse("column {} is named twice; it can be a design, a context or the outcome, once",
             quote(name));
    }
    columns.push_back(column);
  }
  return columns;
}

std::vector<size_t> complete_rows(const Table& table, const std::vector<const Column*>& columns,
                                  Names& warnings) {
  const auto missing = [](double value) { return std::isnan(value); };
  std::vector<size_t> rows;
  for (size_t row = 0; row < table.rows(); ++row) {
    if (std::ranges::none_of(columns,
                             [&](const Column* column) { return missing(column->values[row]); })) {
      rows.push_back(row);
    }
  }
  Names gaps;
  for (const Column* column : columns) {
    const auto count = std::ranges::count_if(column->values, missing);
    if (count == 0) continue;
    const auto first = std::ranges::find_if(column->values, missing) - column->values.begin();
    gaps.push_back(fmt::format("{} in {} ({}{})", count, quote(column->name),
                               count > 1 ? "first at " : "",
                               table.where(static_cast<size_t>(first))));
  }
  const std::string cells =
      gaps.empty() ? "" : fmt::format("; missing cells: {}", fmt::join(gaps, ", "));
  if (rows.size() < fewest_rows) {
    refuse("a fit needs at least {} complete rows, and the table has {}{}", fewest_rows,
           rows.size(), cells);
  }
  if (!gaps.empty()) {
    warnings.push_back(
        fmt::format("left out {} of {} rows{}", table.rows() - rows.size(), table.rows(), cells));
  }
  return rows;
}

Variable describe(const Table& table, const Column& column, bool declared,
                  std::span<const size_t> rows, Names& warnings) {
  const std::vector<double> cells = pick(column.values, rows);
  if (column.labels.empty() && !declared) return numeric_variable(column.name, cells);
  const std::string reason = declared ? "" : unreadable_number(table, column);
  if (!reason.empty()) {
    refuse("column {}, {}. Correct it, or declare the column categorical if it holds labels",
           quote(column.name), reason);
  }
  Names levels = levels_of(column, cells, warnings);
  const auto word = std::ranges::find_if_not(levels, resembles_number);
  if (!declared && word != levels.end() && std::ranges::any_of(levels, resembles_number)) {
    warnings.push_back(
        fmt::format("column {} mixes numbers with text such as {}, and is treated as categories",
                    quote(column.name), quote(*word)));
  }
  const auto last = static_cast<double>(levels.size() - 1);
  return {column.name, std::move(levels), 0, last};
}

Matrix encode_rows(const Table& table, const Encoding& encoding, std::span<const size_t> rows) {
  std::vector<Variable> variables = encoding.design;
  variables.insert(variables.end(), encoding.context.begin(), encoding.context.end());
  const size_t count = input_count(variables);
  if (count > limits::inputs || count * rows.size() > limits::cells) {
    refuse(
        "the columns make {} inputs (one for each number and each level) in {} rows; the limits "
        "are {} inputs and {} rows x inputs",
        count, rows.size(), limits::inputs, limits::cells);
  }
  const Matrix plain = plain_values(table, variables, rows);
  Matrix inputs(rows.size(), count);
  for (size_t row = 0; row < rows.size(); ++row) encode(variables, plain.row(row), inputs.row(row));
  return inputs;
}

}  // namespace

// Scales to [-1, 1] first, so that no sum overflows and a large offset costs no digits.
void standardise(std::vector<double>& outcomes, Goal goal, Encoding& encoding) {
  const auto [low, high] = std::ranges::minmax(outcomes);
  if (low == high)
    refuse("the outcome {} is {} in every row, so no design is better than another",
           quote(encoding.outcome), low);
  const Variable range{{}, {}, low, high};
  for (double& value : outcomes) value = to_input(range, value);
  const auto count = static_cast<double>(outcomes.size());
  const double mean = std::accumulate(outcomes.begin(), outcomes.end(), 0.0) / count;
  double squares = 0;
  for (const double value : outcomes) squares += (value - mean) * (value - mean);
  const double scale = std::sqrt(squares / count) * (goal == Goal::maximize ? -1 : 1);
  for (double& value : outcomes) value = (value - mean) / scale;
  encoding.mean = std::midpoint(low, high) + mean * unit(range, low);
  encoding.scale = scale * unit(range, low);
}

Prepared prepare(const Table& table, const Problem& problem) {
  Prepared result;
  auto& [encoding, data, rows, given, warnings] = result;
  const auto columns = used_columns(table, problem);
  const std::vector<double> outcomes = numbers_of(table, *columns.back());
  rows = complete_rows(table, columns, warnings);
  for (size_t i = 0; i + 1 < columns.size(); ++i) {
    auto& variables = i < problem.design.size() ? encoding.design : encoding.context;
    const Column& column = *columns[i];
    variables.push_back(
        describe(table, column, holds(problem.categorical, column.name), rows, warnings));
    if (i < problem.design.size() && !is_category(variables.back()))
      variables.back().seen = seen_values(pick(column.values, rows));
    if (input_count(variables.back()) > 0) continue;
    warnings.push_back(
        fmt::format("column {} never varies, so its effect is unknown", quote(column.name)));
  }
  data.design_inputs = input_count(encoding.design);
  if (data.design_inputs == 0) {
    refuse("the design ({}) is the same in every row, so there is nothing to compare",
           fmt::join(problem.design, ", "));
  }
  encoding.outcome = problem.outcome;
  data.outcomes = given = pick(outcomes, rows);
  standardise(data.outcomes, problem.goal, encoding);
  data.inputs = encode_rows(table, encoding, rows);
  return result;
}

Prepared prepare_other(const Table& table, const Prepared& main, const std::string& outcome) {
  const std::vector<double> cells = pick(numbers_of(table, table.column(outcome)), main.rows);
  Prepared result{main.encoding, {}, {}, {}, {}};
  std::vector<size_t> present;
  for (size_t k = 0; k < cells.size(); ++k) {
    if (std::isnan(cells[k])) continue;
    present.push_back(k);
    result.rows.push_back(main.rows[k]);
  }
  if (present.size() < fewest_rows) {
    refuse("a fit needs at least {} rows with {}, and the table has {}", fewest_rows,
           quote(outcome), present.size());
  }
  if (present.size() < cells.size()) {
    const auto first = std::ranges::find_if(cells, [](double cell) { return std::isnan(cell); });
    result.warnings.push_back(
        fmt::format("it is missing in {} of {} rows, first at {}, and was learned from the rest",
                    cells.size() - present.size(), cells.size(),
                    table.where(main.rows[static_cast<size_t>(first - cells.begin())])));
  }
  result.encoding.outcome = outcome;
  result.data = pick(main.data, present);
  result.data.outcomes = result.outcomes = pick(cells, present);
  standardise(result.data.outcomes, Goal::minimize, result.encoding);
  return result;
}

}  // namespace sobbo::engine
