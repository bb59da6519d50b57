#include "sobbo/table.hpp"

#include <algorithm>

#include "engine/support/fail.hpp"
#include "engine/support/matrix.hpp"
#include "engine/support/text.hpp"
#include "engine/table/labeller.hpp"
#include "engine/table/number.hpp"

namespace sobbo {

using engine::quote;
using engine::refuse;

Table& Table::add_numbers(std::string name, std::vector<double> numbers) {
  return add({std::move(name), std::move(numbers), {}});
}

Table& Table::add_labels(std::string name, const std::vector<std::string>& labels) {
  Column column{std::move(name), {}, {}};
  engine::Labeller labeller;
  for (const std::string& label : labels) labeller.append(column, label);
  return add(std::move(column));
}

Table& Table::add(Column column) {
  const auto garbled = [](const std::string& text) {
    return engine::invalid_utf8(text) != std::string::npos;
  };
  if (garbled(column.name) || std::ranges::any_of(column.labels, garbled)) {
    refuse("column {} has a name or a label that is not UTF-8", columns_.size() + 1);
  }
  if (std::ranges::find(columns_, column.name, &Column::name) != columns_.end()) {
    refuse("two columns are called {}", quote(column.name));
  }
  if (!columns_.empty() && column.values.size() != rows()) {
    refuse("column {} has {} rows, but {} has {}", quote(column.name), column.values.size(),
           quote(columns_[0].name), rows());
  }
  const auto labels = static_cast<double>(column.labels.size());
  for (std::size_t row = 0; row < column.values.size(); ++row) {
    const double value = column.values[row];
    if (std::isinf(value))
      refuse("column {}, {}: the value is infinite", quote(column.name), where(row));
    if (labels > 0 && (value < 0 || value >= labels || value > std::floor(value))) {
      refuse("column {}, {}: {} is not the index of a label", quote(column.name), where(row),
             value);
    }
  }
  columns_.push_back(std::move(column));
  return *this;
}

void Table::set_lines(std::vector<std::size_t> lines, std::vector<std::size_t> first_rows) {
  lines_ = std::move(lines);
  first_rows_ = std::move(first_rows);
  line_word_ = "line";
}

std::string Table::where(std::size_t row) const { return where(std::span(&row, 1)); }

std::string Table::where(std::span<const std::size_t> rows) const {
  constexpr std::size_t most_files = 5;
  const bool lined = !rows.empty() && rows.back() < lines_.size();
  std::string text;
  for (std::size_t listed = 0; !rows.empty() && listed < most_files; ++listed) {
    const auto next = std::ranges::upper_bound(first_rows_, rows[0]);
    std::vector<std::size_t> numbers;
    for (; !rows.empty() && (next == first_rows_.end() || rows[0] < *next); rows = rows.subspan(1))
      numbers.push_back(lined ? lines_[rows[0]] : rows[0] + 1);
    if (listed > 0) text += "; ";
    if (lined && !first_rows_.empty()) text += fmt::format("file {}, ", next - first_rows_.begin());
    numbers.erase(std::ranges::unique(numbers).begin(), numbers.end());
    text += engine::list_places(lined ? line_word_ : "row", numbers);
  }
  return rows.empty() ? text : fmt::format("{}; and {} more", text, rows.size());
}

Table Table::select(std::span<const std::size_t> rows) const {
  if (!std::ranges::is_sorted(rows) || (!rows.empty() && rows.back() >= this->rows()))
    engine::refuse("the rows to select must rise, and lie within the table's {}", this->rows());
  Table some = *this;
  for (Column& column : some.columns_) column.values = engine::pick(column.values, rows);
  if (lines_.size() == this->rows()) some.lines_ = engine::pick(lines_, rows);
  for (std::size_t& first : some.first_rows_)
    first = static_cast<std::size_t>(std::ranges::lower_bound(rows, first) - rows.begin());
  return some;
}

const Column& Table::column(std::string_view name) const {
  const auto found = std::ranges::find(columns_, name, &Column::name);
  if (found != columns_.end()) return *found;
  std::vector<std::string> names(columns_.size());
  std::ranges::transform(columns_, names.begin(), &Column::name);
  refuse("the table has no column {}. {}", quote(name), engine::suggest(name, names));
}

std::string unreadable_number(const Table& table, const Column& column) {
  if (column.labels.empty() || !column.fault.empty()) return column.fault;
  std::vector<bool> resembles;
  std::vector<bool> parses;
  for (const std::string& label : column.labels) {
    resembles.push_back(engine::resembles_number(label));
    parses.push_back(engine::parse_number(label).has_value());
  }
  std::string first;
  std::ptrdiff_t lead = 0;  // of cells like numbers over the others
  for (std::size_t row = 0; row < column.values.size(); ++row) {
    if (std::isnan(column.values[row])) continue;
    const auto index = static_cast<std::size_t>(column.values[row]);
    lead += resembles[index] ? 1 : -1;
    if (parses[index] || !first.empty()) continue;
    first = fmt::format("{}: {} is not a number{}", table.where(row), quote(column.labels[index]),
                        resembles[index] ? " in the form -1234.5" : "");
  }
  return lead >= 0 ? first : std::string();
}

}  // namespace sobbo
