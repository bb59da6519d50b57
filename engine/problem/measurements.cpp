#include "engine/problem/measurements.hpp"

#include <algorithm>
#include <array>

#include "engine/options/policy.hpp"
#include "engine/problem/cells.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/rows.hpp"
#include "engine/support/text.hpp"
#include "engine/table/number.hpp"
#include "engine/table/verdicts.hpp"

namespace sobbo::engine {
namespace {

constexpr auto percent_words =
    std::to_array<std::string_view>({"%", "percent", "pct", "yield", "purity", "conversion",
                                     "selectivity", "recovery", "efficiency"});

/// A number for each label, if they are all of one pair of verdicts.
std::optional<Numbers> verdict_values(const Column& column, Names& assumptions) {
  const auto pair = verdicts_in(column);
  if (!pair) return std::nullopt;
  const auto [good, bad] = *pair;
  Numbers values;
  for (const std::string& label : column.labels)
    values.push_back(lower_case(label) == good ? 1 : 0);
  assumptions.push_back(
      fmt::format("in {}, '{}' counts as 1 and '{}' as 0", quote(column.name), good, bad));
  return values;
}

/// For each cell, its label's entry.
Numbers by_label(const Column& column, NumberSpan entries) {
  Numbers cells = column.values;
  for (double& cell : cells) cell = std::isnan(cell) ? cell : entries[static_cast<size_t>(cell)];
  return cells;
}

/// How far beyond `end` a pole lies: nowhere, unless some outcomes reach that end.
double margin(NumberSpan outcomes, double end) {
  Numbers gaps;
  for (const double outcome : outcomes) {
    if (outcome != end) gaps.push_back(std::abs(outcome - end));
  }
  if (gaps.empty() || gaps.size() == outcomes.size()) return 0;
  const auto tenth = gaps.begin() + (std::ssize(gaps) / 10);
  std::ranges::nth_element(gaps, tenth);
  return *tenth;
}

/// `numbers_of`, with the advice that suits an outcome.
Numbers measured_numbers(const Table& table, const Column& column) {
  try {
    return numbers_of(table, column);
  } catch (const Error& error) {
    const std::string_view message = error.what();
    const size_t stray = message.rfind("is not a number");
    if (stray == std::string_view::npos) throw;
    refuse(
        "{}. Correct it, or name it with --failed if it marks a failed run, or else with "
        "--missing. A value that was too small to measure can be given by its limit, such as <0.8",
        message.substr(0, message.find(". ", stray)));
  }
}

}  // namespace

OutcomeCells outcome_cells(const Table& table, const Column& column) {
  OutcomeCells cells{{column.name, {}, {}}};
  if (!column.labels.empty() && column.fault.empty()) {
    if (const auto values = verdict_values(column, cells.assumptions)) {
      cells.column.values = by_label(column, *values);
      return cells;
    }
  }
  Column bare = column;
  Numbers sides;
  for (std::string& label : bare.labels) {
    const auto [side, rest] = split_censoring(label);
    sides.push_back(side != 0 && parse_number(rest) ? side : 0);
    if (sides.back() != 0) label = std::string(rest);
  }
  cells.column.values = measured_numbers(table, bare);
  if (dot(sides, sides) == 0) return cells;
  cells.sides = by_label(column, sides);
  const auto rows =
      indices_where(table.rows(), [&](size_t row) { return std::abs(cells.sides[row]) == 1; });
  if (rows.empty()) return {cells.column};
  cells.assumptions.push_back(fmt::format(
      "{} is known only by a limit, such as {}, at {}; those runs count as lying beyond it",
      quote(column.name), quote(label_of(column, column.values[rows[0]])), table.where(rows)));
  return cells;
}

Numbers standard_errors(const Table& table, const std::string& name, std::span<const size_t> rows,
                        Names& warnings) {
  Numbers errors = pick(numbers_of(table, table.column(name)), rows);
  add_once(warnings, table.column(name).warnings);
  std::vector<size_t> missing;
  double largest = 0;
  for (size_t k = 0; k < rows.size(); ++k) {
    if (errors[k] < 0) {
      refuse("column {}, {}: a standard error cannot be negative, but it is {}", quote(name),
             table.where(rows[k]), errors[k]);
    }
    if (std::isnan(errors[k])) missing.push_back(rows[k]);
    largest = std::fmax(largest, errors[k]);
  }
  if (missing.size() == rows.size()) refuse("column {} holds no standard error", quote(name));
  if (missing.empty()) return errors;
  std::ranges::replace_if(errors, [](double error) { return std::isnan(error); }, largest);
  warnings.push_back(fmt::format("column {} is missing at {}, and its largest value, {}, stands in",
                                 quote(name), table.where(missing), largest));
  return errors;
}

OutcomeRange assumed_range(const std::string& name, NumberSpan outcomes, NumberSpan sides,
                           Names& assumptions) {
  const auto [low, high] = std::ranges::minmax(outcomes);
  const bool whole = std::ranges::all_of(outcomes, [](double y) { return y == std::round(y); });
  const bool named = std::ranges::any_of(percent_words, [&](std::string_view word) {
    const size_t at = lower_case(name).find(word);
    return at != std::string::npos &&
           (at == 0 || word == "%" || std::isalpha(static_cast<unsigned char>(name[at - 1])) == 0);
  });
  const auto say = [&](std::string_view what, std::optional<double> from,
                       std::optional<double> to) {
    assumptions.push_back(fmt::format("{} {} (--range)", quote(name), what));
    return OutcomeRange{name, from, to};
  };
  const bool above = std::ranges::count(sides, 1) > 0;
  if (low < 0) return high > 0 || above ? OutcomeRange{name} : say("is never positive", {}, 0);
  for (size_t row = 0; row < sides.size(); ++row) {
    if (sides[row] < 0 && outcomes[row] == 0) return {name};
  }
  // A run that passed a limit may have gone anywhere, unless the name tells.
  if (above && (!named || high >= 100 || high <= 1)) return say("is never negative", 0, {});
  if (whole && high == 1) return say("is pass or fail, so its mean is a chance from 0 to 1", 0, 1);
  if (high <= 1 && high >= data_policy.near_full) return say("is a share, from 0 to 1", 0, 1);
  if (named ? high > 1 && high <= data_policy.most_percent
            : high >= 100 * data_policy.near_full && high <= 100)
    return say("is a percentage, from 0 to 100", 0, 100);
  return say(whole ? "is a count, and never negative" : "is never negative", 0, {});
}

std::vector<Link> possible_links(NumberSpan outcomes, const OutcomeRange& range,
                                 std::optional<ScaleKind> scale) {
  const auto [least, most] = std::ranges::minmax(outcomes);
  if (scale == ScaleKind::log) {
    if (least < 0)
      refuse("{} cannot be on a log scale, since it goes down to {}", quote(range.name), least);
    return {{-margin(outcomes, 0)}};
  }
  std::vector<Link> links(1);
  const bool two_valued =
      std::ranges::count(outcomes, least) + std::ranges::count(outcomes, most) >=
      std::ssize(outcomes);
  if (scale || two_valued || !std::isfinite(2 * most - 2 * least)) return links;
  // Within a small factor, a logarithm is nearly a straight line.
  const double ratio = data_policy.least_log_ratio;
  // A blank correction may take a few values of a positive outcome a little below 0.
  const auto negative =
      static_cast<size_t>(std::ranges::count_if(outcomes, [](double y) { return y < 0; }));
  const bool nearly_positive = negative <= 1 + outcomes.size() / 50 && most > -10 * least;
  const double low = std::min(least, range.low.value_or(least));
  const double high = std::max(most, range.high.value_or(most));
  Link both;
  if ((range.low || (negative > 0 && nearly_positive)) && most - low > ratio * (least - low))
    links.push_back({both.low = low - margin(outcomes, low)});
  if (range.high && high - least > ratio * (high - most)) both.high = high + margin(outcomes, high);
  if (both.high) links.push_back(both);
  return links;
}

}  // namespace sobbo::engine
