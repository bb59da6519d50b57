#include "engine/problem/inputs.hpp"

#include <fmt/ranges.h>

#include "engine/problem/names.hpp"
#include "engine/problem/timeline.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"
#include "engine/table/blanks.hpp"

namespace sobbo::engine {
namespace {

std::vector<const Column*> used_columns(const Table& table, const Problem& problem) {
  check_named(problem);
  Names names = problem.design;
  append(names, problem.context);
  for (const std::string& name : problem.categorical) {
    if (holds(names, table.column(name).name) || name == problem.group) continue;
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
  columns.pop_back();
  return columns;
}

void check_readable(const Table& table, const Column& column, bool declared) {
  const std::string reason =
      declared && !column.labels.empty() ? "" : unreadable_number(table, column);
  if (reason.empty()) return;
  refuse("column {}, {}{}", quote(column.name), reason,
         column.fault.empty()
             ? ". Correct it, or if the column holds labels, declare it with --categorical"
             : "");
}

/// Looks for the category that explains most of a setting's blank cells, and fills those.
void find_idle(size_t setting, std::span<const size_t> parents, InputColumns& inputs) {
  const Column& child = *inputs.columns[setting];
  if (missing_rows(child.values).empty()) return;
  std::pair<Numbers, double> best;
  Idle idle{setting, 0, {}};
  for (const size_t parent : parents) {
    if (std::ranges::count(inputs.idle, parent, &Idle::setting) > 0) continue;
    auto own = blank_levels(*inputs.columns[parent], child);
    if (own.second <= best.second) continue;
    best = std::move(own);
    idle.parent = parent;
  }
  if (best.first.empty()) return;
  const Column& parent = *inputs.columns[idle.parent];
  for (const double level : best.first) idle.labels.push_back(label_of(parent, level));
  const double any =
      *std::ranges::find_if_not(child.values, [](double x) { return std::isnan(x); });
  Column& copy = inputs.copies.emplace_back(child);
  for (size_t row = 0; row < copy.values.size(); ++row) {
    if (std::ranges::count(best.first, parent.values[row]) > 0) copy.values[row] = any;
  }
  inputs.columns[setting] = &copy;
  inputs.idle.push_back(std::move(idle));
}

}  // namespace

InputColumns input_columns(const Table& table, const Problem& problem, Keep keep, Names& warnings) {
  InputColumns inputs{used_columns(table, problem), {}, occasion_columns(table, problem), {}};
  std::vector<size_t> categories;
  for (size_t i = 0; i < inputs.columns.size(); ++i) {
    const auto adopt = [&](std::optional<Column> copy) {
      if (copy) inputs.columns[i] = &inputs.copies.emplace_back(std::move(*copy));
    };
    const Column& column = *inputs.columns[i];
    const bool declared = holds(problem.categorical, column.name);
    const bool category = declared || !column.labels.empty();
    add_once(warnings, column.warnings);
    check_readable(table, column, declared);
    if (!category && !keep.placeholders) adopt(without_placeholders(table, column, warnings));
    // A made-up setting would be a run that never was.
    if (keep.missing && (category || i >= problem.design.size()))
      adopt(filled(table, *inputs.columns[i], category, warnings));
    if (category && i < problem.design.size()) categories.push_back(i);
  }
  for (size_t i = 0; i < problem.design.size(); ++i) {
    if (std::ranges::count(inputs.idle, i, &Idle::parent) == 0) find_idle(i, categories, inputs);
  }
  if (!problem.time.empty()) doubt_times(table, keep, inputs.occasions.time);
  add_once(warnings, inputs.occasions.group.warnings);
  add_once(warnings, inputs.occasions.time.warnings);
  return inputs;
}

std::vector<const Column*> needed_columns(const InputColumns& inputs) {
  std::vector<const Column*> all = inputs.columns;
  for (const Column* column : {&inputs.occasions.group, &inputs.occasions.time}) {
    if (!column->values.empty()) all.push_back(column);
  }
  return all;
}

void set_idle_levels(std::span<const Idle> idle, std::vector<Variable>& design,
                     Names& assumptions) {
  for (const auto& [setting, parent, labels] : idle) {
    Variable& variable = design[setting];
    const Names& levels = design[parent].levels;
    Names quoted;
    for (size_t level = 0; levels.size() > 1 && level < levels.size(); ++level) {
      if (!holds(labels, levels[level])) continue;
      variable.idle_levels.push_back(level);
      variable.parent = parent;
      quoted.push_back(quote(levels[level]));
    }
    if (quoted.empty()) continue;
    assumptions.push_back(fmt::format("{} does not apply where {} is {}, since it is blank there",
                                      quote(variable.name), quote(design[parent].name),
                                      fmt::join(quoted, " or ")));
  }
}

}  // namespace sobbo::engine
