#include "tools/output/inspection.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <sstream>

#include "engine/constraints/formulas.hpp"
#include "engine/support/text.hpp"
#include "engine/table/blanks.hpp"
#include "engine/table/verdicts.hpp"

namespace sobbo::tools {

namespace {

/// The column with each cell such as <0.8 as its number, if all the others are numbers too.
std::optional<Column> at_its_limits(const Column& column) {
  std::vector<double> numbers(column.labels.size());
  bool censored = false;
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    const auto [side, rest] = engine::split_censoring(column.labels[i]);
    std::istringstream stream{std::string(rest)};
    if (!(stream >> numbers[i]) || !stream.eof()) return std::nullopt;
    censored = censored || side != 0;
  }
  if (!censored || !column.fault.empty()) return std::nullopt;
  Column result{column.name, column.values, {}};
  for (double& cell : result.values)
    cell = std::isnan(cell) ? cell : numbers[static_cast<std::size_t>(cell)];
  return result;
}

ColumnFacts facts_of(const Table& table, const Column& column) {
  ColumnFacts facts;
  facts.name = column.name;
  facts.problem = unreadable_number(table, column);
  facts.placeholders = placeholders(column);
  double low = HUGE_VAL;
  double high = -HUGE_VAL;
  for (std::size_t row = 0; const double value : column.values) {
    if (std::isnan(value) || std::ranges::count(facts.placeholders, value) > 0) {
      facts.missing.push_back(row);
    } else {
      low = std::min(low, value);
      high = std::max(high, value);
    }
    ++row;
  }
  facts.low = low;
  facts.high = high;
  if (!facts.problem.empty()) {
    facts.kind = "unreadable";
  } else if (facts.missing.size() == table.rows()) {
    facts.kind = "empty";
  } else if (column.labels.empty()) {
    facts.kind = "number";
  } else {
    facts.kind = "category";
    facts.levels = column.labels;
    std::ranges::sort(facts.levels);
  }
  return facts;
}

/// The column's missing rows, but for those in which it is a setting that does not apply.
std::vector<std::size_t> lacking(const Table& table, const Problem& problem, const Column& column,
                                 std::vector<std::size_t> rows) {
  const auto among = [&](const std::vector<std::string>& names, const Column& one) {
    return std::ranges::any_of(names,
                               [&](const auto& name) { return &table.column(name) == &one; });
  };
  if (rows.empty() || !among(problem.design, column)) return rows;
  for (const std::string& name : problem.design) {
    const Column& parent = table.column(name);
    if (parent.labels.empty() && !among(problem.categorical, parent)) continue;
    const std::vector<double> levels = engine::blank_levels(parent, column).first;
    std::erase_if(
        rows, [&](std::size_t row) { return std::ranges::count(levels, parent.values[row]) > 0; });
  }
  return rows;
}

/// The columns of the file that have a role, by name or through a formula or as a replicate.
std::set<std::string> names_in_use(const Table& table, const Problem& problem) {
  const Table headings = stack_replicates(table.select({}), problem.replicates);
  std::set<std::string> used;
  for (const auto& names : {problem.design,
                            problem.context,
                            {problem.outcome, problem.standard_error, problem.group, problem.time},
                            problem.other_outcomes}) {
    for (const std::string& name : names) {
      if (name.empty() || (name == "(row)" && name == problem.time)) continue;
      for (const std::string& column : engine::columns_behind(headings, name)) used.insert(column);
    }
  }
  for (const auto& [outcome, replicates] : problem.replicates) {
    if (used.erase(outcome) > 0) used.insert(replicates.begin(), replicates.end());
  }
  return used;
}

}  // namespace

Inspection inspect(const TableFile& file, const Problem& problem) {
  const Table& table = file.table;
  const std::set<std::string> used = names_in_use(table, problem);
  Inspection all;
  std::vector<bool> complete(table.rows(), true);
  for (const Column& column : table.columns()) {
    const std::optional<Column> limits = at_its_limits(column);
    ColumnFacts& facts = all.columns.emplace_back(facts_of(table, limits ? *limits : column));
    facts.form = file.forms[all.columns.size() - 1];
    if (limits) facts.form.append(facts.form.empty() ? "" : ", ").append("some only as limits");
    if (column.name == problem.outcome && facts.kind == "category" && problem.failed.empty() &&
        !engine::verdicts_in(column)) {
      facts.kind = "unreadable";
      facts.problem =
          "it is the outcome, but holds words, such as " + engine::quote(facts.levels[0]);
    }
    facts.used = used.empty() ? facts.missing.size() < table.rows() : used.contains(column.name);
    if (!facts.used) continue;
    for (const std::size_t row : lacking(table, problem, column, facts.missing))
      complete[row] = false;
    for (const std::string& warning : column.warnings) {
      if (std::ranges::count(all.warnings, warning) == 0) all.warnings.push_back(warning);
    }
  }
  all.complete_rows = static_cast<std::size_t>(std::ranges::count(complete, true));
  return all;
}

}  // namespace sobbo::tools
