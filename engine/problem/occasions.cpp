#include "engine/problem/occasions.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "engine/problem/names.hpp"
#include "engine/problem/timeline.hpp"
#include "engine/support/correlation.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"
#include "engine/table/blanks.hpp"

namespace sobbo::engine {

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
  fill_down(columns.group);
  fill_down(columns.time);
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
  // The rows of one day may have drifted within it, and may also share that day's luck.
  Numbers written = result.times;
  if (spread_ties(result.times) && result.groups.empty()) result.groups = std::move(written);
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
