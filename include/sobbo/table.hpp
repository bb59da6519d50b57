// Past experiments, one to a row.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace sobbo {

struct Column {
  std::string name;
  /// The numbers or, if there are labels, indices into them. NaN marks a missing cell.
  std::vector<double> values;
  std::vector<std::string> labels;
  /// From the reader of a file: its doubts, which a fit passes on if it uses the column, and why it
  /// could not read the cells, for which a fit refuses it.
  std::vector<std::string> warnings = {};
  std::string fault = {};
  bool dates = false;  ///< whether its numbers were read from dates, as days since 1970
};

/// Columns that are repeated measurements of one outcome, which is called `name`.
struct Replicates {
  std::string name = {};
  std::vector<std::string> columns = {};
};

/// Named columns of equal length. Names and labels are UTF-8.
class Table {
 public:
  /// NaN marks a missing cell.
  Table& add_numbers(std::string name, std::vector<double> numbers);
  /// An empty label marks a missing cell.
  Table& add_labels(std::string name, const std::vector<std::string>& labels);
  Table& add(Column column);

  /// For messages: the line of a file that each row came from and, if there were several files,
  /// the first row of each.
  void set_lines(std::vector<std::size_t> lines, std::vector<std::size_t> first_rows = {});
  /// "line 12" or "file 2, line 12" if the lines are known, else "row 11", counted from 1.
  [[nodiscard]] std::string where(std::size_t row) const;
  /// The same for the first few of some rows in rising order: "lines 3, 7, 8".
  [[nodiscard]] std::string where(std::span<const std::size_t> rows) const;

  /// Some of the rows, in rising order. They keep their lines.
  [[nodiscard]] Table select(std::span<const std::size_t> rows) const;

  [[nodiscard]] std::size_t rows() const {
    return columns_.empty() ? 0 : columns_[0].values.size();
  }
  [[nodiscard]] const std::vector<Column>& columns() const { return columns_; }
  /// Throws an error that suggests the nearest name if there is no such column.
  [[nodiscard]] const Column& column(std::string_view name) const;

 private:
  friend Table stack_replicates(const Table& table, const std::vector<Replicates>& outcomes);

  std::vector<Column> columns_;
  std::vector<std::size_t> lines_;
  std::vector<std::size_t> first_rows_;
  const char* line_word_ = "line";
};

/// The table with a row for each replicate, and each outcome's column in place of its replicates.
/// All the outcomes must have as many replicates.
Table stack_replicates(const Table& table, const std::vector<Replicates>& outcomes);

/// The column's fault, or why its labels seem meant to be numbers, with the first cell that is
/// none. Empty if neither. `fit` refuses such a column unless it is declared categorical.
std::string unreadable_number(const Table& table, const Column& column);

/// Those of its numbers, such as -9999 or 1e50, that seem to stand for a missing cell.
std::vector<double> placeholders(const Column& column);

}  // namespace sobbo
