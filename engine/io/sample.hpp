// The first records of a file, from which its layout is judged.
#pragma once

#include <cstdint>

#include "engine/io/records.hpp"

namespace sobbo::engine::io {

using std::size_t;

inline constexpr size_t sample_records = 400;

enum class Kind : std::uint8_t { empty, missing, quantity, text };

Kind kind_of(std::string_view tidy_cell);
Kind kind_of_field(std::string_view field);

struct SampleRow {
  size_t line = 0;
  std::vector<std::string> cells = {};  ///< tidy
  std::vector<Kind> kinds = {};
  size_t filled = 0;
  bool starts_quoted = false;
  bool comment = false;  ///< it is one of the comments that open the file
  /// The record's own fields, if spaces separate those and `cells` were cut otherwise.
  std::vector<std::string> fields = {};
};

inline Kind kind_at(const SampleRow& row, size_t col) {
  return col < row.kinds.size() ? row.kinds[col] : Kind::empty;
}

class Sample {
 public:
  Sample(std::string_view text, Dialect dialect, size_t first_line, size_t last_line);

  [[nodiscard]] const std::vector<SampleRow>& rows() const { return rows_; }
  /// The number of filled cells that the table's rows have most often.
  [[nodiscard]] size_t typical() const { return typical_; }
  /// Whether a row is about as full as the table's are.
  [[nodiscard]] bool is_wide(const SampleRow& row) const;
  /// Whether a row has mostly numbers where the table's rows do.
  [[nodiscard]] bool is_data(const SampleRow& row) const;
  /// For each column, whether the wide rows from `first` on have mostly numbers there.
  [[nodiscard]] std::vector<bool> numeric_columns(size_t first) const;

 private:
  /// Where spaces separate the cells, a header's may hold some too. `texts` are the rows' lines.
  void recut_headings(const std::vector<std::string_view>& texts);

  std::vector<SampleRow> rows_;
  size_t typical_ = 0;
  std::vector<bool> numeric_;
};

}  // namespace sobbo::engine::io
