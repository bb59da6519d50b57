#include "engine/problem/timeline.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>

#include "engine/support/correlation.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"
#include "engine/table/labeller.hpp"
#include "engine/table/number.hpp"

namespace sobbo::engine {
namespace {

/// Of a number such as 20250131 or 202501, in days since 1970.
std::optional<double> compact_date(double value) {
  if (value != std::round(value)) return std::nullopt;
  if (value < 1e6) value = 100 * value + 1;
  if (value < 19e6 || value >= 21e6) return std::nullopt;
  const auto digits = static_cast<int>(value);
  const auto date = std::chrono::year(digits / 10'000) / (digits / 100 % 100) / (digits % 100);
  if (!date.ok()) return std::nullopt;
  return static_cast<double>(std::chrono::sys_days(date).time_since_epoch().count());
}

void read_compact_dates(Column& times) {
  Numbers days = times.values;
  for (double& cell : days) {
    if (std::isnan(cell)) continue;
    const std::optional<double> day = compact_date(cell);
    if (!day) return;
    cell = *day;
  }
  times.values = std::move(days);
  times.dates = true;
}

/// The few rows at either end that lie farther from the others than those do from each other.
std::vector<size_t> stray_rows(NumberSpan times, std::span<const size_t> known) {
  constexpr size_t fewest_rows = 10;
  if (known.size() < fewest_rows) return {};
  Numbers sorted = pick(times, known);
  std::ranges::sort(sorted);
  const size_t few = 1 + (sorted.size() / 50);
  const double low = sorted[few];
  const double high = sorted[sorted.size() - 1 - few];
  if (low == high) return {};
  return indices_where(times.size(), [&](size_t row) {
    return std::max(low - times[row], times[row] - high) > high - low;
  });
}

/// The first row at which times that nearly always rise fall back by most of their range.
std::optional<size_t> restart(NumberSpan times, std::span<const size_t> known) {
  if (known.empty()) return std::nullopt;
  const auto [low, high] = std::ranges::minmax(pick(times, known));
  std::optional<size_t> first;
  size_t rises = 0;
  size_t falls = 0;
  for (size_t k = 1; k < known.size(); ++k) {
    const double step = times[known[k]] - times[known[k - 1]];
    if (step != 0) ++(step > 0 ? rises : falls);
    if (!first && -step > (high - low) / 2) first = known[k];
  }
  return rises >= 4 * falls ? first : std::nullopt;
}

}  // namespace

Column times_in(const Table& table, const Column& column) {
  if (!column.fault.empty()) refuse("column {}, {}", quote(column.name), column.fault);
  Column times{column.name, column.values, {}, column.warnings, {}, column.dates};
  Numbers values;
  for (const std::string& label : column.labels) {
    const std::optional<double> value = parse_quantity(label);
    const auto cell = value ? column.values.end()
                            : std::ranges::find(column.values, static_cast<double>(values.size()));
    if (cell != column.values.end()) {
      refuse("column {}, {}: {} is no number or date, so it gives no time; for labels, use --group",
             quote(column.name), table.where(static_cast<size_t>(cell - column.values.begin())),
             quote(label));
    }
    values.push_back(value.value_or(0));
  }
  if (!values.empty()) recode(times, values);
  read_compact_dates(times);
  return times;
}

void doubt_times(const Table& table, Keep keep, Column& times) {
  Numbers& values = times.values;
  const auto known = [&] {
    return indices_where(values.size(), [&](size_t row) { return !std::isnan(values[row]); });
  };
  if (const auto strays = stray_rows(values, known()); !strays.empty() && !keep.placeholders) {
    for (const size_t row : strays) values[row] = std::nan("");
    times.warnings.push_back(fmt::format(
        "{} lies far from all its other times at {}, and counts as missing there; correct it or, "
        "if it is real, use --keep-outliers",
        quote(times.name), table.where(strays)));
  }
  if (const auto row = restart(values, known()); row && !times.dates) {
    times.warnings.push_back(fmt::format(
        "{} starts over at {}, so later runs pass for earlier ones; if the rows are in the order "
        "of the runs, use --time '(row)'",
        quote(times.name), table.where(*row)));
  }
}

bool spread_ties(Numbers& times) {
  if (times.empty() || !is_monotone(times)) return false;
  const RowGroups ties = group_values(times);
  if (ties.size.size() < 2 || 2 * ties.size.size() > times.size()) return false;
  const bool falling = times.front() > times.back();
  if (falling) std::ranges::reverse(times);
  Numbers gaps;
  for (size_t row = 1; row < times.size(); ++row) {
    if (times[row] > times[row - 1]) gaps.push_back(times[row] - times[row - 1]);
  }
  const double usual = gaps[ascending(gaps)[gaps.size() / 2]];
  for (size_t first = 0, end = 0, k = 0; first < times.size(); first = end, ++k) {
    while (end < times.size() && times[end] == times[first]) ++end;
    const double gap = k < gaps.size() ? std::min(gaps[k], usual) : usual;
    for (size_t row = first; row < end; ++row)
      times[row] += gap * static_cast<double>(row - first) / static_cast<double>(end - first);
  }
  if (falling) std::ranges::reverse(times);
  return true;
}

}  // namespace sobbo::engine
