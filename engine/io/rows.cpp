#include "engine/io/rows.hpp"

#include <algorithm>
#include <array>

#include "engine/io/unicode.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"

namespace sobbo::engine::io {
namespace {

Kind kind_of_field(std::string_view field) { return kind_of(tidy(std::string(field))); }

/// The word in lower case if it heads a row of totals, and else nothing.
std::string summary_word(std::string_view cell) {
  static constexpr auto words = std::to_array<std::string_view>(
      {"total", "totals", "grand total", "sum",     "average", "avg",     "mean",  "median",
       "min",   "max",    "minimum",     "maximum", "std",     "std dev", "stdev", "sd",
       "count", "summe",  "mittelwert",  "gesamt",  "moyenne", "promedio"});
  const std::string word = lower_case(cell.substr(0, cell.find_last_not_of(":.") + 1));
  return std::ranges::count(words, word) > 0 ? word : std::string();
}

}  // namespace

Rows::Rows(std::string_view text, const Layout& layout)
    : layout_(layout), records_(text, layout.dialect) {
  records_.skip_to(layout.first_line);
}

bool Rows::next() {
  while (records_.next() && line() <= layout_.last_line) {
    records_.check();
    size_t first = layout_.begin;
    while (first < layout_.end && cell(first).empty()) ++first;
    if (first == layout_.end || is_heading()) continue;
    if (is_note(first)) {
      notes_.push_back(line());
      continue;
    }
    note_summary(cell(first));
    if (records_.fields().size() != layout_.width && !check_width()) continue;
    if (records_.swallows()) swallowing_.push_back(line());
    ++rows_;
    return true;
  }
  return false;
}

bool Rows::is_heading() const {
  const auto& fields = records_.fields();
  const auto same = [](std::string_view field, const std::string& name) {
    // Only a byte beyond ASCII, such as a byte-order mark, can hide a name behind another letter.
    const bool hopeless = !field.empty() && static_cast<unsigned char>(field[0]) < 0x80 &&
                          !name.starts_with(field[0]);
    return !hopeless && tidy_name(field) == name;
  };
  // A lone column's label may well be its name.
  return layout_.width > 1 && std::ranges::any_of(layout_.headings, [&](const auto& heading) {
           return std::ranges::equal(fields, heading, same);
         });
}

bool Rows::is_note(size_t first) const {
  const auto& fields = records_.fields();
  if (!layout_.dialect.sheet && fields.size() < layout_.end) {
    const auto is_text = [](std::string_view field) { return kind_of_field(field) == Kind::text; };
    const bool among_numbers = std::ranges::count(layout_.numeric, true) > 0;
    return fields[0].starts_with('#') ||
           ((among_numbers || fields.size() == 1) && std::ranges::all_of(fields, is_text));
  }
  if (fields[0].starts_with("# ") && layout_.numeric[0]) return true;
  if (fields[0] == "#" && layout_.dialect.separator == ' ') return true;
  for (size_t col = first + 1; col < layout_.end; ++col) {
    if (!cell(col).empty()) return false;
  }
  return layout_.end > layout_.begin + 1 && layout_.numeric[first] &&
         kind_of_field(cell(first)) == Kind::text;
}

// "Average" and "Max" can also be levels. Then they come more than once, or before other rows.
void Rows::note_summary(std::string_view first) {
  constexpr size_t fewest_rows = 5;
  if (summaries_are_data_) return;
  const bool may_be = first.size() <= 12 && !is_digit(first[0]) && first[0] != '-';
  const std::string word = may_be ? summary_word(first) : std::string();
  if (word.empty()) {
    summaries_are_data_ = !summaries_.empty();
    return;
  }
  summaries_are_data_ = std::ranges::count(summaries_, word) > 0 ||
                        rows_ < (word.find("total") != std::string::npos ? 1 : fewest_rows);
  if (summaries_.empty()) summary_line_ = line();
  summaries_.push_back(word);
}

std::optional<size_t> Rows::summary_line() const {
  return summaries_.empty() || summaries_are_data_ ? std::nullopt : std::optional(summary_line_);
}

bool Rows::fits_columns() const {
  for (size_t col = layout_.begin; col < layout_.end; ++col) {
    const Kind kind = kind_of_field(cell(col));
    if (kind == (layout_.numeric[col] ? Kind::text : Kind::quantity)) return false;
  }
  return true;
}

bool Rows::check_width() {
  const auto& fields = records_.fields();
  const auto beyond = std::span(fields).subspan(std::min(fields.size(), layout_.width));
  if (layout_.dialect.sheet) return true;
  if (fields.size() < layout_.end && summary_line()) {
    notes_.push_back(line());
    return false;
  }
  if (fields.size() < layout_.end) {
    refuse(
        "line {} is short: it has {} cells, but the header on line {} has {}; complete it, or if "
        "the table ends above it use --last-line {}",
        line(), fields.size(), layout_.header_line, layout_.width, line() - 1);
  }
  if (std::ranges::all_of(beyond, &std::string_view::empty)) return true;
  const bool apart = beyond[0].empty() || fields[layout_.width - 1].empty();
  if (!fits_columns() || (!apart && kind_of_field(beyond[0]) != Kind::text)) {
    refuse(
        "line {} has {} cells, but the header on line {} has {}; a cell that holds the "
        "separator{} must be in quotes",
        line(), fields.size(), layout_.header_line, layout_.width,
        layout_.dialect.separator == ',' ? ", such as a number with a decimal comma," : "");
  }
  if (!apart) overlong_.push_back(line());
  return true;
}

std::vector<std::string> Rows::warnings() const {
  std::vector<std::string> all;
  for (const auto& [lines, what] :
       {std::pair(&notes_, "a row that is only a note was passed over"),
        std::pair(&overlong_, "text beyond the last column was passed over"),
        std::pair(&swallowing_,
                  "a quoted cell seems to hold whole rows; look for a stray quote")}) {
    if (!lines->empty()) all.push_back(fmt::format("{}: {}", list_places("line", *lines), what));
  }
  return all;
}

}  // namespace sobbo::engine::io
