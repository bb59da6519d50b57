#include "engine/io/delimited.hpp"

#include <algorithm>
#include <array>

#include "engine/io/files.hpp"
#include "engine/io/records.hpp"
#include "engine/store/envelope.hpp"
#include "engine/support/text.hpp"
#include "engine/table/labeller.hpp"
#include "engine/table/number.hpp"

namespace sobbo {
namespace engine {
namespace {

using std::size_t;

/// Letter case counts: "Na" is an element, and "None" can be a real level.
bool is_missing(std::string_view cell) {
  constexpr auto marks = std::to_array<std::string_view>(
      {"", "NA", "N/A", "n/a", "NaN", "nan", "NAN", "NULL", "null", "#N/A", "#DIV/0!", "#VALUE!",
       "#REF!", "#NUM!", "#NAME?", "#NULL!"});
  return std::ranges::find(marks, cell) != marks.end();
}

/// Drops a byte-order mark, refuses all but UTF-8, and returns the encoding's name.
std::string_view check_encoding(std::string_view& bytes) {
  constexpr std::string_view advice = "save it as \"CSV UTF-8\"";
  if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xd0\xcf\x11\xe0")) {
    refuse("this is a workbook or an archive, not text; {}", advice);
  }
  if (bytes.starts_with("\xff\xfe") || bytes.starts_with("\xfe\xff") ||
      bytes.find('\0') != std::string_view::npos) {
    refuse("the file is UTF-16, UTF-32 or not text at all; {}", advice);
  }
  if (const size_t at = invalid_utf8(bytes); at != std::string_view::npos) {
    refuse("line {}: the file's encoding is not UTF-8; {}",
           count_line_ends(bytes.substr(0, at)) + 1, advice);
  }
  constexpr std::string_view mark = "\xef\xbb\xbf";
  if (!bytes.starts_with(mark)) return "UTF-8";
  bytes.remove_prefix(mark.size());
  return "UTF-8 with a byte-order mark";
}

/// The separator that cuts the most of the first records into one number of fields, two or more.
/// Commas come last, as they also turn up in names and numbers.
char find_separator(std::string_view text) {
  constexpr size_t sample = 50;
  char best = ',';
  size_t best_score = 0;
  for (const char separator : {'\t', ';', '|', ','}) {
    size_t score = 0;
    try {
      Records records(text, separator);
      size_t width = 0;
      for (size_t seen = 0; seen < sample && records.next() && width != 1; ++seen) {
        if (seen == 0) width = records.fields().size();
        if (width > 1 && records.fields().size() == width) ++score;
      }
    } catch (const Error&) {
      if (score == 0) continue;  // Its quotes make no sense with this separator.
    }
    if (score <= best_score) continue;
    best = separator;
    best_score = score;
  }
  return best;
}

std::vector<Column> read_header(Records& records) {
  if (!records.next()) refuse("the file is empty");
  const auto& names = records.fields();
  if (std::ranges::all_of(names,
                          [](std::string_view name) { return parse_number(name).has_value(); })) {
    refuse("line {} holds only numbers, but the first line must name the columns", records.line());
  }
  std::vector<Column> columns(names.size());
  for (size_t col = 0; col < names.size(); ++col) {
    columns[col].name =
        names[col].empty() ? fmt::format("(column {})", col + 1) : std::string(names[col]);
  }
  return columns;
}

/// Reads every column as numbers until a cell shows that it is text. Returns each row's line.
std::vector<size_t> read_numbers(Records records, std::vector<Column>& columns,
                                 std::vector<bool>& text) {
  const size_t header_line = records.line();
  std::vector<size_t> lines;
  while (records.next()) {
    const auto& cells = records.fields();
    const auto beyond = std::span(cells).subspan(std::min(cells.size(), columns.size()));
    if (cells.size() < columns.size() || !std::ranges::all_of(beyond, &std::string_view::empty)) {
      refuse(
          "line {} has {} cells, but the header on line {} has {}; the file must hold one table, "
          "with nothing above or below it",
          records.line(), cells.size(), header_line, columns.size());
    }
    lines.push_back(records.line());
    for (size_t col = 0; col < columns.size(); ++col) {
      if (text[col]) continue;
      const auto number = parse_number(cells[col]);
      text[col] = !number && !is_missing(cells[col]);
      columns[col].values.push_back(number.value_or(std::nan("")));
    }
  }
  if (lines.empty()) refuse("the file has a header and no rows");
  return lines;
}

void read_labels(Records records, std::vector<Column>& columns, const std::vector<bool>& text) {
  std::vector<std::pair<size_t, Labeller>> labellers;
  for (size_t col = 0; col < columns.size(); ++col) {
    if (!text[col]) continue;
    columns[col].values.clear();
    labellers.emplace_back(col, Labeller());
  }
  while (!labellers.empty() && records.next()) {
    for (auto& [col, labeller] : labellers) {
      const std::string_view cell = records.fields()[col];
      labeller.append(columns[col], is_missing(cell) ? "" : cell);
    }
  }
}

}  // namespace

TableFile parse_delimited(std::string_view bytes, const ReadOptions& options) {
  if (bytes.starts_with(model_signature)) refuse("this is a saved model, not a table");
  TableFile file;
  file.encoding = check_encoding(bytes);
  file.separator = find_separator(bytes);
  Records records(bytes, file.separator);
  std::vector<Column> columns = read_header(records);
  file.header_line = records.line();
  std::vector<bool> text(columns.size());
  for (size_t col = 0; col < columns.size(); ++col) {
    text[col] = std::ranges::find(options.as_labels, columns[col].name) != options.as_labels.end();
  }
  file.table.set_lines(read_numbers(records, columns, text));
  read_labels(records, columns, text);
  for (Column& column : columns) file.table.add(std::move(column));
  return file;
}

}  // namespace engine

TableFile read_table(const std::filesystem::path& path, const ReadOptions& options) {
  return engine::parse_file(
      path, [&](std::string_view bytes) { return engine::parse_delimited(bytes, options); });
}

}  // namespace sobbo
