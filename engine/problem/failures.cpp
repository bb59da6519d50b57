#include "engine/problem/failures.hpp"

#include "engine/options/policy.hpp"
#include "engine/support/correlation.hpp"
#include "engine/support/text.hpp"
#include "engine/table/number.hpp"

namespace sobbo::engine {
namespace {

constexpr size_t fewest_failures = 3;
constexpr size_t most_of_each = 256;
constexpr size_t neighbours = 3;
constexpr size_t permutations = 299;

/// A reader turns a word such as NA into a blank cell.
bool means_blank(const std::string& mark) {
  return lower_case(mark) == "blank" || is_missing(mark) || is_missing_mark(mark);
}

/// Each setting of some rows: a number by its rank, as a share of the rows, or else a label's
/// index.
std::vector<Numbers> places_of(std::span<const Column* const> design,
                               std::span<const size_t> rows) {
  std::vector<Numbers> places;
  for (const Column* column : design) {
    Numbers& own = places.emplace_back(pick(column->values, rows));
    if (!column->labels.empty()) continue;
    own = ranks_of(own);
    for (double& rank : own) rank /= static_cast<double>(rows.size());
  }
  return places;
}

/// The nearest-neighbour test for clustering (Cuzick and Edwards, 1990), by permutation.
double clustering_p_value(const std::vector<Numbers>& places, NumberSpan failed) {
  const size_t rows = failed.size();
  std::vector<size_t> nearest;
  for (size_t row = 0; row < rows; ++row) {
    Numbers distances(rows);
    for (const Numbers& own : places) {
      for (size_t k = 0; k < rows; ++k)
        distances[k] += std::min(0.25, std::pow(own[k] - own[row], 2));
    }
    distances[row] = HUGE_VAL;
    const std::vector<size_t> order = ascending(distances);
    append(nearest, std::span(order).first(neighbours));
  }
  const auto pairs = [&](NumberSpan marks) {
    double sum = 0;
    for (size_t k = 0; k < nearest.size(); ++k) sum += marks[k / neighbours] * marks[nearest[k]];
    return sum;
  };
  const double seen = pairs(failed);
  double as_many = 1;
  for (size_t k = 1; k <= permutations; ++k)
    as_many += pairs(pick(failed, shuffled(rows, k))) >= seen ? 1 : 0;
  return as_many / (permutations + 1);
}

/// Whether the `suspect` rows lie together in the settings, or toward one end of one.
bool lie_together(std::span<const Column* const> design, const std::vector<bool>& suspect) {
  std::vector<size_t> rows;
  std::array<size_t, 2> counts = {};
  for (const size_t row : shuffled(suspect.size(), 0)) {
    const auto blank = [row](const Column* column) { return std::isnan(column->values[row]); };
    size_t& count = counts[suspect[row] ? 1 : 0];
    if (count == most_of_each || std::ranges::any_of(design, blank)) continue;
    ++count;
    rows.push_back(row);
  }
  if (std::ranges::min(counts) < fewest_failures) return false;
  // Ties between neighbours go to the first rows, so those must be of either kind.
  rows = pick(rows, shuffled(rows.size(), 1));
  Numbers failed;
  for (const size_t row : rows) failed.push_back(suspect[row] ? 1 : 0);
  const std::vector<Numbers> places = places_of(design, rows);
  const RowGroups kinds = group_values(failed);
  const double level = data_policy.clustering_level / 2;
  return std::ranges::any_of(places,
                             [&](const Numbers& own) {
                               return intraclass_correlation(own, kinds).p_value <
                                      level / static_cast<double>(places.size());
                             }) ||
         clustering_p_value(places, failed) <= level;
}

struct Code {
  double value = 0;
  bool highest = false;
  bool alone_negative = false;
};

/// A value at either end that is repeated and stands apart, among outcomes that mostly differ.
std::optional<Code> apparent_code(Numbers values) {
  constexpr double many = 20;
  std::erase_if(values, [](double value) { return std::isnan(value); });
  if (values.empty()) return std::nullopt;
  const auto [least, most] = std::ranges::minmax(values);
  for (const double end : {least, most}) {
    if (std::ranges::count(values, end) < static_cast<std::ptrdiff_t>(fewest_failures)) continue;
    Numbers rest = values;
    std::erase(rest, end);
    const auto distinct = static_cast<double>(group_values(rest).size.size());
    if (distinct < std::clamp(static_cast<double>(rest.size()) * 0.7, 6.0, many)) continue;
    const auto [low, high] = std::ranges::minmax(rest);
    if (end < 0 && low >= 0 && end == std::round(end)) return Code{end, false, true};
    if (std::max(low - end, end - high) > data_policy.code_gap * (high - low))
      return Code{end, end == most};
  }
  return std::nullopt;
}

std::string mark_of(const Column& read, std::span<const size_t> rows) {
  const double cell = read.values[rows[0]];
  return std::isnan(cell) ? "blank" : label_of(read, cell);
}

}  // namespace

std::vector<size_t> marked_rows(const Column& column, const Names& marks) {
  Numbers numbers;
  for (const std::string& mark : marks) numbers.push_back(parse_number(mark).value_or(NAN));
  std::vector<bool> labels;
  labels.reserve(column.labels.size());
  for (const std::string& label : column.labels) {
    labels.push_back(is_word_mark(label, marks) ||
                     std::ranges::count(numbers, parse_number(label).value_or(NAN)) > 0);
  }
  const bool blanks = std::ranges::any_of(marks, [&](const std::string& mark) {
    return means_blank(mark) && std::ranges::count(column.labels, mark) == 0;
  });
  return indices_where(marks.empty() ? 0 : column.values.size(), [&](size_t row) -> bool {
    const double cell = column.values[row];
    if (std::isnan(cell)) return blanks;
    return labels.empty() ? std::ranges::count(numbers, cell) > 0
                          : labels[static_cast<size_t>(cell)];
  });
}

Column without_marks(Column column, const Names& marks, std::span<const size_t> failed) {
  for (const size_t row : marked_rows(column, marks)) {
    if (std::ranges::binary_search(failed, row)) column.values[row] = std::nan("");
  }
  const auto word = [&](const std::string& label) { return is_word_mark(label, marks); };
  if (std::ranges::none_of(column.labels, word)) return column;
  relabel(column, [&](const std::string& label) { return word(label) ? "" : label; });
  // A reader that was not told of the marks found fault with one.
  const bool plain = std::ranges::all_of(
      column.labels, [](const std::string& label) { return parse_number(label).has_value(); });
  if (plain && column.fault.find("is not a number") != std::string::npos) column.fault.clear();
  return column;
}

void doubt_failures(const Table& table, std::span<const Column* const> design, Goal goal, Keep keep,
                    Column& outcome, Names& warnings) {
  const auto among = [&](std::span<const size_t> rows) {
    std::vector<bool> suspect(table.rows());
    for (const size_t row : rows) suspect[row] = true;
    return lie_together(design, suspect);
  };
  const std::string name = quote(outcome.name);
  const std::vector<size_t> blanks = missing_rows(outcome.values);
  if (blanks.size() >= fewest_failures && among(blanks)) {
    warnings.push_back(fmt::format(
        "{} is missing in {} runs that lie together in the settings; if those failed, this design "
        "may fail too, so use --failed {}",
        name, blanks.size(), mark_of(table.column(outcome.name), blanks)));
  }
  const std::optional<Code> code = apparent_code(outcome.values);
  if (!code) return;
  const auto rows =
      indices_where(table.rows(), [&](size_t row) { return outcome.values[row] == code->value; });
  if (code->alone_negative && !keep.placeholders) {
    for (const size_t row : rows) outcome.values[row] = std::nan("");
    warnings.push_back(fmt::format(
        "{0} is {1} in {2} runs and else never negative, so {1} may mark a failed run and counts "
        "as missing; to avoid such runs use --failed {1} or, if it is real, --keep-outliers",
        name, code->value, rows.size()));
  } else if (!code->alone_negative && (code->highest == (goal == Goal::maximize) || among(rows))) {
    warnings.push_back(
        fmt::format("{0} is {1} in {2} runs, far from all its other values; if that marks a failed "
                    "run, use --failed {1}",
                    name, code->value, rows.size()));
  }
}

}  // namespace sobbo::engine
