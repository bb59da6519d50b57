#include "tools/output/inspection.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace sobbo::tools {

namespace {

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

}  // namespace

Inspection inspect(const TableFile& file, const Problem& problem) {
  const Table& table = file.table;
  std::set<std::string> used;
  for (const auto& names :
       {problem.design, problem.context, {problem.outcome}, problem.other_outcomes}) {
    for (const std::string& name : names) {
      if (!name.empty()) used.insert(table.column(name).name);
    }
  }
  Inspection all;
  std::vector<bool> complete(table.rows(), true);
  for (const Column& column : table.columns()) {
    ColumnFacts& facts = all.columns.emplace_back(facts_of(table, column));
    facts.form = file.forms[all.columns.size() - 1];
    facts.used = used.empty() ? facts.missing.size() < table.rows() : used.contains(column.name);
    if (!facts.used) continue;
    for (const std::size_t row : facts.missing) complete[row] = false;
    for (const std::string& warning : column.warnings) {
      if (std::ranges::count(all.warnings, warning) == 0) all.warnings.push_back(warning);
    }
  }
  all.complete_rows = static_cast<std::size_t>(std::ranges::count(complete, true));
  return all;
}

}  // namespace sobbo::tools
