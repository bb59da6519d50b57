#include "engine/io/header.hpp"

#include <algorithm>
#include <utility>

#include "engine/io/comments.hpp"
#include "engine/io/unicode.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"

namespace sobbo::engine::io {
namespace {

bool only_numbers(const SampleRow& row) {
  return std::cmp_equal(std::ranges::count(row.kinds, Kind::quantity), row.filled);
}

bool is_bracketed(const SampleRow& row) {
  return std::ranges::any_of(row.cells, [](const std::string& cell) {
    return cell.starts_with('[') || cell.starts_with('(');
  });
}

size_t count_matches(const SampleRow& row, const Keys& expected) {
  if (expected.empty()) return 0;
  Keys found;
  for (const std::string& cell : row.cells) {
    if (std::string key = name_key(cell); expected.contains(key)) found.insert(std::move(key));
  }
  if (const auto bare = after_comment_mark(row.cells[0]);
      bare && expected.contains(name_key(*bare)))
    found.insert(name_key(*bare));
  return found.size();
}

/// Of the few rows of text right above a row of data, the one with the most different names.
/// Groups above the names and units below them have gaps and repeats. Of comments, it is the last
/// with a name for each column.
std::optional<size_t> names_above(const Sample& sample, size_t data) {
  constexpr size_t reach = 4;
  const auto& rows = sample.rows();
  std::optional<size_t> best;
  size_t most = 0;
  for (size_t above = 1; above <= std::min(reach, data); ++above) {
    const size_t row = data - above;
    if (sample.is_data(rows[row]) || (best && rows[row].line + 1 < rows[row + 1].line)) break;
    const size_t names = Keys(rows[row].cells.begin(), rows[row].cells.end()).size() -
                         (rows[row].filled < rows[row].cells.size() ? 1 : 0);
    // A run may be commented out.
    const auto numbers = static_cast<size_t>(std::ranges::count(rows[row].kinds, Kind::quantity));
    if (!sample.is_wide(rows[row]) || names < most ||
        (rows[row].comment && 2 * numbers >= rows[row].filled))
      continue;
    if (rows[row].comment && best && !is_bracketed(rows[*best]) &&
        (names == most || rows[row].cells.size() != rows[*best].cells.size()))
      break;
    best = row;
    most = names;
  }
  return best;
}

/// The names above the first rows of numbers, unless those are a narrower list of settings.
std::optional<size_t> names_above_data(const Sample& sample) {
  const auto& rows = sample.rows();
  std::optional<size_t> first;
  for (size_t row = 0; row < rows.size(); ++row) {
    if (!sample.is_wide(rows[row]) || !sample.is_data(rows[row])) continue;
    const auto names = names_above(sample, row);
    if (names && std::max(rows[*names].filled, rows[row].filled) >= sample.typical()) return names;
    if (first && rows[row].filled >= sample.typical()) break;
    if (!first) first = names;
  }
  return first;
}

std::optional<size_t> first_run(const Sample& sample) {
  const auto& rows = sample.rows();
  const auto found = std::ranges::find_if(rows, [&](const SampleRow& row) {
    return !row.comment && sample.is_wide(row) &&
           (sample.is_data(row) || row.filled >= sample.typical());
  });
  return found == rows.end() ? std::nullopt : std::optional<size_t>(found - rows.begin());
}

std::optional<size_t> header_row(const Sample& sample, const Keys& expected,
                                 const ReadOptions& options) {
  if (options.header_line) return 0;
  if (options.no_header) return first_run(sample);
  const auto& rows = sample.rows();
  std::optional<size_t> best;
  size_t most = 0;
  for (size_t row = 0; row < rows.size(); ++row) {
    const size_t matches = count_matches(rows[row], expected);
    const size_t score = 2 * matches + (sample.is_wide(rows[row]) ? 1 : 0);
    if (matches == 0 || score <= most) continue;
    best = row;
    most = score;
  }
  if (!best) best = names_above_data(sample);
  if (best) return best;
  const auto first = std::ranges::find_if(rows, [&](auto& row) { return sample.is_wide(row); });
  if (first == rows.end() || only_numbers(*first)) return std::nullopt;
  return static_cast<size_t>(first - rows.begin());
}

/// Whether a cell still holds what may be the true separator.
bool is_uncut(const std::string& cell, Kind kind) {
  const auto digits_apart = [&](size_t at) {
    return at != std::string::npos && at > 0 && is_digit(cell[at - 1]) && is_digit(cell[at + 1]);
  };
  return kind == Kind::text &&
         (cell.find_first_of(",;|") != std::string::npos || digits_apart(cell.find(' ')));
}

/// Greater is better: most rows as long as the header, then expected names, then clean cuts.
using Rank = std::tuple<bool, size_t, double>;

std::optional<Rank> rank_of(const Header& header) {
  const auto rows = std::span(header.sample.rows()).subspan(header.row + 1);
  const SampleRow& names = header.sample.rows()[header.row];
  const char separator = header.dialect.separator;
  if (separator == '\n') return Rank(header.matches > 0, header.matches, 0);
  size_t even = 0;
  double score = 0.1;
  for (const SampleRow& row : rows) {
    const size_t size = row.cells.size();
    if (size < 2 || size + 1 < names.cells.size() || size > names.cells.size() + 1) continue;
    size_t uncut = 0;
    for (size_t col = 0; col < size; ++col)
      uncut += is_uncut(row.cells[col], row.kinds[col]) ? 1U : 0U;
    ++even;
    score += (size == names.cells.size() ? 1 : 0.7) -
             0.6 * static_cast<double>(uncut) / static_cast<double>(size);
  }
  const bool mostly = 2 * even >= rows.size();
  const bool credible =
      separator == ' '
          ? mostly && std::ranges::count(header.sample.numeric_columns(header.row + 1), true) > 0
          : header.row == 0 || even > 0;
  if (names.cells.size() < 2 || (header.matches == 0 && !credible)) return std::nullopt;
  // Spaces also cut a text at its tabs, and lose the empty cells between them.
  return Rank(mostly, header.matches, separator == ' ' ? score / 2 : score);
}

/// Excel's own way to name the separator, on the first line.
std::optional<char> declared_separator(std::string_view text) {
  if (text.starts_with('"')) text.remove_prefix(1);
  if (text.size() < 6 || lower_case(text.substr(0, 4)) != "sep=") return std::nullopt;
  const std::string_view rest = text.substr(5, text.find_first_of("\r\n", 4) - 5);
  const bool alone = rest.find_first_not_of(std::string(",;\t \"") + text[4]) == std::string::npos;
  const auto byte = static_cast<unsigned char>(text[4]);
  return alone && byte < 0x80 && byte != '"' ? std::optional(text[4]) : std::nullopt;
}

void note_numbers(const SampleRow& top, bool has_header, size_t& numbers_line) {
  if (!has_header && (top.filled > 1 || numbers_line == 0) && only_numbers(top))
    numbers_line = top.line;
}

std::optional<char> given_separator(bool sheet, const ReadOptions& options,
                                    std::optional<char> declared) {
  if (sheet) return '\t';
  return options.separator ? options.separator : declared;
}

[[noreturn]] void refuse_headless(size_t numbers_line, bool empty, bool sheet) {
  if (numbers_line > 0) {
    refuse(
        "line {} holds only numbers, and no header names the columns; use --no-header to call them "
        "'(column 1)' and so on, or if these are the names --header-line {}",
        numbers_line, numbers_line);
  }
  if (empty) refuse("the {} is empty", sheet ? "sheet" : "file");
  refuse("no line looks like a header that names the columns; use --header-line, or --no-header");
}

}  // namespace

Keys expected_keys(const ReadOptions& options) {
  Keys expected;
  for (const std::string& name : options.expected) expected.insert(name_key(name));
  expected.erase("");
  return expected;
}

Header find_header(std::string_view text, bool sheet, const ReadOptions& options) {
  const Keys expected = expected_keys(options);
  const auto declared = sheet ? std::nullopt : declared_separator(text);
  const std::optional<char> given = given_separator(sheet, options, declared);
  const size_t first_line = options.header_line.value_or(declared ? 2 : 1);
  std::optional<Header> best;
  Rank best_rank;
  size_t numbers_line = 0;
  for (const char separator : given ? std::string(1, *given) : "\t;|, \n") {
    const Dialect dialect{separator, sheet};
    Sample sample(text, dialect, first_line, options.last_line.value_or(SIZE_MAX));
    const auto row = header_row(sample, expected, options);
    if (sample.rows().empty()) continue;
    note_numbers(sample.rows()[0], row.has_value(), numbers_line);
    if (!row || (separator == '\n' && numbers_line > 0)) continue;
    const size_t matches = count_matches(sample.rows()[*row], expected);
    Header header{dialect, std::move(sample), *row, matches};
    const auto rank = given ? Rank() : rank_of(header);
    if (!rank || (best && *rank <= best_rank)) continue;
    best = std::move(header);
    best_rank = *rank;
  }
  if (options.header_line && (!best || best->sample.rows()[0].line != first_line))
    refuse("line {} is empty, so it cannot be the header", first_line);
  if (best) return std::move(*best);
  refuse_headless(numbers_line, declared || !Records(text, {given.value_or(','), sheet}).next(),
                  sheet);
}

}  // namespace sobbo::engine::io
