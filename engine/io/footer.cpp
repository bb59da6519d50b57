#include "engine/io/footer.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "engine/io/unicode.hpp"
#include "engine/support/text.hpp"
#include "engine/table/number.hpp"

namespace sobbo::engine::io {
namespace {

/// The word in lower case if it heads a row of statistics, and else nothing.
std::string statistic_named(std::string_view cell) {
  constexpr size_t longest = 20;
  if (cell.size() > longest || (!cell.empty() && is_digit(cell[0]) && !cell.starts_with("95%")))
    return {};
  const std::string word = lower_case(cell.substr(0, cell.find_last_not_of(":.") + 1));
  const bool named =
      is_one_of(word, {"total", "totals", "grand total", "sum", "count"}) ||
      is_one_of(word, {"average", "avg", "mean", "median"}) ||
      is_one_of(word, {"min", "max", "minimum", "maximum", "range", "95% ci"}) ||
      is_one_of(word, {"std", "std dev", "std. dev", "st. dev", "stdev", "stddev", "sd"}) ||
      is_one_of(word, {"standard deviation", "standard error", "sem", "variance"}) ||
      is_one_of(word, {"cv", "cv %", "cv%", "%cv", "rsd", "%rsd", "rsd %"}) ||
      is_one_of(word, {"summe", "mittelwert", "gesamt", "moyenne", "promedio"}) ||
      is_one_of(word, {"平均", "合計", "合计"});
  return named ? word : "";
}

}  // namespace

std::string footer_warning(size_t first_line) {
  return fmt::format(
      "the rows from line {} on were taken for totals, statistics or a legend, and passed over; if "
      "they are runs, name the --last-line",
      first_line);
}

size_t first_filled(const Records& records, const Layout& layout) {
  size_t first = layout.begin;
  while (first < layout.end && records.field(first).empty()) ++first;
  return first;
}

Footer::Footer(const Layout& layout)
    : layout_(layout),
      first_number_(static_cast<size_t>(
          std::find(layout.numeric.begin() + static_cast<std::ptrdiff_t>(layout.begin),
                    layout.numeric.end(), true) -
          layout.numeric.begin())) {
  for (const Field& field : layout.fields) names_.insert(name_key(field.name));
}

Footer::Row Footer::kind_of_row(const Records& records) const {
  const size_t first = first_filled(records, layout_);
  const std::string word = statistic_named(records.field(first));
  if (!word.empty() && !levels_.contains(word)) return Row::statistic;
  size_t numbers = 0;
  size_t strays = 0;
  size_t filled = 0;
  for (size_t col = first; col < std::min(layout_.end, records.fields().size()); ++col) {
    const Kind kind = kind_of_field(records.field(col));
    filled += kind == Kind::empty ? 0U : 1U;
    numbers += layout_.numeric[col] && kind == Kind::quantity ? 1U : 0U;
    strays += layout_.numeric[col] && kind == Kind::text ? 1U : 0U;
  }
  if (numbers == 0 && strays > 1) return Row::heading;
  if (filled == 1 && layout_.end > layout_.begin + 1) return Row::other;
  const bool cut_short = !layout_.dialect.sheet && records.fields().size() < layout_.end;
  // A label such as "C1" numbers a run.
  const std::string_view label = records.field(first);
  const bool labelled =
      kind_of_field(label) == Kind::text &&
      ((layout_.numeric[first] && !is_digit(label.back())) || names_.contains(name_key(label)));
  const bool hollow = numbers == 0 && strays > 0 && filled < layout_.end - layout_.begin;
  return cut_short || labelled || hollow ? Row::other : Row::run;
}

bool Footer::is_whole_run(const Records& records) const {
  const size_t first = first_filled(records, layout_);
  return !layout_.numeric[first] && std::ranges::count(layout_.in_use, first) > 0 &&
         std::ranges::none_of(layout_.in_use,
                              [&](size_t field) { return records.field(field).empty(); });
}

bool Footer::may_start(const Records& records, bool after_gap) const {
  constexpr size_t fewest_rows = 5;
  const std::string_view first = records.field(first_filled(records, layout_));
  if (const std::string word = statistic_named(first); !word.empty()) {
    return !levels_.contains(word) && (after_gap || !is_whole_run(records)) &&
           rows_ >= (after_gap || word.find("total") != std::string::npos ? 1 : fewest_rows);
  }
  // These two spare most rows the full test.
  const std::string_view number = records.field(first_number_);
  if (rows_ == 0 || (!after_gap && (number.empty() || is_digit(number[0]) || number[0] == '-')))
    return false;
  if (parse_number(first)) return false;
  const Row kind = kind_of_row(records);
  return kind == Row::heading || (after_gap && kind == Row::other);
}

// Among "Mean" and "SD" there may be a few rows such as "25%" or "CV", which look like runs.
bool Footer::holds_no_runs(Records records) {
  constexpr size_t most_statistics = 40;
  std::set<std::string> statistics;
  size_t runs = 0;
  bool parted = false;
  do {
    if (records.line() > layout_.last_line || runs > most_statistics) break;
    const size_t first = first_filled(records, layout_);
    if (first == layout_.end) continue;
    const Row kind = kind_of_row(records);
    parted = parted || kind == Row::heading;
    runs += kind == Row::run ? 1U : 0U;
    runs_until_ = kind == Row::run ? records.line() : runs_until_;
    // A level comes again, and a statistic does so only under a heading of its own.
    if (kind == Row::statistic &&
        !statistics.insert(statistic_named(records.field(first))).second && !parted &&
        !layout_.numeric[first]) {
      runs_until_ = records.line();
      return false;
    }
  } while (records.next());
  return runs == 0 || (statistics.size() > 2 && runs <= statistics.size());
}

bool Footer::starts_at(const Records& records, bool after_gap) {
  if (records.line() > runs_until_ && may_start(records, after_gap) && holds_no_runs(records))
    return true;
  ++rows_;
  const size_t first = first_filled(records, layout_);
  if (std::string word = statistic_named(records.field(first));
      !word.empty() && !layout_.numeric[first])
    levels_.insert(std::move(word));
  return false;
}

}  // namespace sobbo::engine::io
