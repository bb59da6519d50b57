#include "engine/io/sample.hpp"

#include <algorithm>
#include <map>

#include "engine/io/comments.hpp"
#include "engine/io/unicode.hpp"
#include "engine/io/written.hpp"

namespace sobbo::engine::io {

Kind kind_of(std::string_view tidy_cell) {
  if (tidy_cell.empty()) return Kind::empty;
  if (is_missing(tidy_cell) || is_missing_number(tidy_cell)) return Kind::missing;
  return is_quantity(tidy_cell) ? Kind::quantity : Kind::text;
}

Kind kind_of_field(std::string_view field) { return kind_of(tidy(std::string(field))); }

namespace {

void set_cells(SampleRow& row, std::vector<std::string> cells) {
  row.cells = std::move(cells);
  row.kinds.resize(row.cells.size());
  std::ranges::transform(row.cells, row.kinds.begin(), kind_of);
  row.filled = row.cells.size() - static_cast<size_t>(std::ranges::count(row.kinds, Kind::empty));
}

bool is_comment(const Records& records, char separator) {
  const std::string_view first = records.fields()[0];
  if (separator == ' ') return first.starts_with('#') || after_comment_mark(records.text());
  const bool bare =
      records.fields().size() == 1 && first.find_first_not_of("#%!") == std::string::npos;
  return bare || after_comment_mark(first);
}

size_t typical_filling(const std::vector<SampleRow>& rows) {
  std::map<size_t, size_t> cells_by_width;
  // Squared, so that a long list of names and values does not outweigh a short table.
  for (const SampleRow& row : rows)
    cells_by_width[row.filled] += row.comment ? 0 : row.filled * row.filled;
  return std::ranges::max_element(cells_by_width, {},
                                  [](const auto& entry) { return entry.second; })
      ->first;
}

}  // namespace

Sample::Sample(std::string_view text, Dialect dialect, size_t first_line, size_t last_line) {
  constexpr size_t most_bytes = 1'000'000;
  constexpr size_t fewest_records = 8;
  Records records(text, dialect);
  records.skip_to(first_line);
  std::vector<std::string_view> texts;
  for (size_t bytes = 0; rows_.size() < (bytes < most_bytes ? sample_records : fewest_records) &&
                         records.next() && records.line() <= last_line;) {
    if (records.too_wide() && dialect.separator == ' ') break;
    if (records.too_wide()) records.check();
    bytes += records.text().size() + 1;
    SampleRow row{.line = records.line(),
                  .starts_quoted = !dialect.sheet && records.is_quoted(0),
                  .comment = (rows_.empty() || rows_.back().comment) &&
                             is_comment(records, dialect.separator)};
    std::vector<std::string> cells(records.fields().size());
    std::ranges::transform(records.fields(), cells.begin(), tidy_name);
    set_cells(row, std::move(cells));
    if (row.filled == 0) continue;
    rows_.push_back(std::move(row));
    texts.push_back(records.text());
  }
  if (rows_.empty()) return;
  // Labels such as "# 1" may start every row.
  if (rows_.size() > 1 && rows_.back().comment) {
    for (SampleRow& row : rows_) row.comment = false;
  }
  typical_ = typical_filling(rows_);
  if (dialect.separator == ' ') recut_headings(texts);
  numeric_ = numeric_columns(0);
}

void Sample::recut_headings(const std::vector<std::string_view>& texts) {
  for (size_t k = 0; k < rows_.size(); ++k) {
    SampleRow& row = rows_[k];
    if (!row.comment && row.filled == typical_ && std::ranges::count(row.kinds, Kind::quantity) > 0)
      break;
    std::vector<std::string> cells = row.cells;
    std::string_view line = texts[k];
    if (const auto listed = listed_names(line)) {
      cells = *listed;
    } else if (const auto rest = after_comment_mark(line);
               row.comment && rest && cells.size() > 1) {
      line = *rest;
      cells.erase(cells.begin());
    } else if (row.comment && cells[0].size() > 1) {
      line.remove_prefix(line.find('#') + 1);
      cells[0].erase(0, 1);
    }
    if (cells.size() > typical_ || (row.comment && cells[0].find(',') != std::string::npos))
      cells = spaced_names(line, typical_).value_or(cells);
    if (cells == row.cells) continue;
    row.fields = row.cells;
    set_cells(row, std::move(cells));
  }
}

bool Sample::is_wide(const SampleRow& row) const {
  // A data frame's header leaves the column of its row labels unnamed.
  const bool indexed = &row == rows_.data() && row.cells.size() == 2 && row.cells[0].empty();
  return 2 * row.filled >= typical_ && (indexed || row.filled >= std::min<size_t>(2, typical_));
}

bool Sample::is_data(const SampleRow& row) const {
  std::ptrdiff_t lead = 0;
  for (size_t col = 0; col < std::min(numeric_.size(), row.kinds.size()); ++col) {
    if (numeric_[col] && row.kinds[col] == Kind::quantity) ++lead;
    if (numeric_[col] && row.kinds[col] == Kind::text) --lead;
  }
  return lead > 0 && !row.comment;
}

std::vector<bool> Sample::numeric_columns(size_t first) const {
  std::vector<std::pair<size_t, size_t>> counts;
  for (const SampleRow& row : std::span(rows_).subspan(std::min(first, rows_.size()))) {
    if (!is_wide(row) || row.comment) continue;
    counts.resize(std::max(counts.size(), row.kinds.size()));
    for (size_t col = 0; col < row.kinds.size(); ++col) {
      if (row.kinds[col] == Kind::quantity) ++counts[col].first;
      if (row.kinds[col] == Kind::text) ++counts[col].second;
    }
  }
  std::vector<bool> numeric;
  numeric.reserve(counts.size());
  for (const auto& [numbers, texts] : counts) numeric.push_back(numbers > 0 && numbers >= texts);
  return numeric;
}

}  // namespace sobbo::engine::io
