#include "engine/problem/occasions.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "engine/problem/names.hpp"
#include "engine/support/correlation.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"
#include "engine/table/labeller.hpp"
#include "engine/table/number.hpp"

namespace sobbo::engine {

Column times_in(const Table& table, const Column& column) {
  if (!column.fault.empty()) refuse("column {}, {}", quote(column.name), column.fault);
  Column times{column.name, column.values, {}, column.warnings};
  Numbers values;
  for (const std::string& label : column.labels) {
    const auto cell = std::ranges::find(column.values, static_cast<double>(values.size()));
    const std::optional<double> value = parse_quantity(label);
    if (!value && cell != column.values.end()) {
      refuse("column {}, {}: {} is no number or date, so it gives no time; for labels, use --group",
             quote(column.name), table.where(static_cast<size_t>(cell - column.values.begin())),
             quote(label));
    }
    values.push_back(value.value_or(0));
  }
  if (!values.empty()) recode(times, values);
  return times;
}

OccasionColumns occasion_columns(const Table& table, const Problem& problem) {
  OccasionColumns columns;
  if (!problem.group.empty()) {
    const Column& group = table.column(problem.group);
    columns.group = {group.name, group.values, {}, group.warnings};
  }
  if (problem.time == row_order && !has_column(table, problem.time)) {
    const std::vector<size_t> rows = sequence(table.rows());
    columns.time = {problem.time, Numbers(rows.begin(), rows.end()), {}};
  } else if (!problem.time.empty()) {
    columns.time = times_in(table, table.column(problem.time));
  }
  return columns;
}

Period period_of(const OccasionColumns& columns, std::span<const size_t> rows) {
  const auto ends = [&](const Column& column, std::string_view flag) -> Period {
    if (column.values.empty()) return {};
    const auto [low, high] = std::ranges::minmax(pick(column.values, rows));
    if (low < high) return {low, high};
    refuse("column {} is the same in every row, so it cannot serve {}", quote(column.name), flag);
  };
  ends(columns.group, "--group");
  return ends(columns.time, "--time");
}

Occasions occasions_of(const OccasionColumns& columns, std::span<const size_t> rows,
                       Period period) {
  Occasions result = pick(Occasions{columns.group.values, columns.time.values}, rows);
  for (double& time : result.times)
    time = (time / 2 - period.start / 2) / (period.end / 2 - period.start / 2);
  return result;
}

std::vector<size_t> by_occasion(const Occasions& occasions) {
  const auto& [groups, times] = occasions;
  std::vector<size_t> order = sequence(std::max(groups.size(), times.size()));
  std::ranges::stable_sort(order, {}, [&](size_t row) {
    return std::tuple(occasions.times.empty() ? 0 : -occasions.times[row],
                      occasions.groups.empty() ? 0 : occasions.groups[row]);
  });
  return order;
}

RowGroups replicates_of(const Dataset& data) {
  RowGroups runs = group_rows(data.inputs, 0, data.inputs.cols());
  if (!is_dependent(data.occasions)) return runs;
  const auto& [groups, times] = data.occasions;
  Matrix keys(0, 3);
  for (size_t row = 0; row < data.inputs.rows(); ++row) {
    keys.append(std::array{static_cast<double>(runs.group_of[row]),
                           groups.empty() ? 0 : groups[row], times.empty() ? 0 : times[row]});
  }
  return group_rows(keys, 0, keys.cols());
}

// The divisor for groups is the design effect (Kish, 1965).
double effective_rows(const Occasions& occasions, NumberSpan errors) {
  const auto rows = static_cast<double>(errors.size());
  double inflation = 1;
  if (!occasions.times.empty())
    inflation = autocorrelation_time(pick(errors, by_occasion(occasions)));
  if (!occasions.groups.empty()) {
    const RowGroups groups = group_values(occasions.groups);
    const double size = dot(groups.size, groups.size) / rows;
    inflation = std::max(inflation, 1 + (size - 1) * intraclass_correlation(errors, groups).size);
  }
  return std::max(1.0, rows / inflation);
}

}  // namespace sobbo::engine
