// Past experiments, one to a row.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace sobbo {

struct Column {
  std::string name;
  /// The numbers or, if there are labels, indices into them. NaN marks a missing cell.
  std::vector<double> values;
  std::vector<std::string> labels;
};

/// Named columns of equal length. Names and labels are UTF-8.
class Table {
 public:
  /// NaN marks a missing cell.
  Table& add_numbers(std::string name, std::vector<double> numbers);
  /// An empty label marks a missing cell.
  Table& add_labels(std::string name, const std::vector<std::string>& labels);
  Table& add(Column column);

  /// The line of a file that each row came from, for messages. Optional.
  void set_lines(std::vector<std::size_t> lines);
  /// "line 12" if the lines are known, else "row 11", counted from 1.
  [[nodiscard]] std::string where(std::size_t row) const;

  [[nodiscard]] std::size_t rows() const {
    return columns_.empty() ? 0 : columns_[0].values.size();
  }
  [[nodiscard]] const std::vector<Column>& columns() const { return columns_; }
  /// Throws an error that suggests the nearest name if there is no such column.
  [[nodiscard]] const Column& column(std::string_view name) const;

 private:
  std::vector<Column> columns_;
  std::vector<std::size_t> lines_;
};

/// Why a column of labels seems meant to hold numbers, with the first cell that is none. Empty if
/// it does not. `fit` refuses such a column unless it is declared categorical.
std::string unreadable_number(const Table& table, const Column& column);

}  // namespace sobbo
