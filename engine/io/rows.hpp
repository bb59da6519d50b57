// Telling a table's rows from the other lines among them.
#pragma once

#include "engine/io/layout.hpp"

namespace sobbo::engine::io {

/// Walks over the table's rows. It passes over notes and repeated headers, and refuses a row whose
/// cells cannot be matched to the columns.
class Rows {
 public:
  /// Both arguments must outlive this object.
  Rows(std::string_view text, const Layout& layout);

  bool next();

  [[nodiscard]] std::string_view cell(size_t field) const {
    return field < records_.fields().size() ? records_.fields()[field] : std::string_view();
  }
  [[nodiscard]] size_t line() const { return records_.line(); }

  // The rest is for after the last row.

  /// The first line of totals and averages that end the table, if there are such.
  [[nodiscard]] std::optional<size_t> summary_line() const;
  [[nodiscard]] std::vector<std::string> warnings() const;

 private:
  [[nodiscard]] bool is_heading() const;
  [[nodiscard]] bool is_note(size_t first) const;
  [[nodiscard]] bool fits_columns() const;
  void note_summary(std::string_view first);
  /// Returns false for a summary that is too short.
  bool check_width();

  const Layout& layout_;
  Records records_;
  size_t rows_ = 0;
  std::vector<size_t> notes_, overlong_, swallowing_;
  std::vector<std::string> summaries_;
  size_t summary_line_ = 0;
  bool summaries_are_data_ = false;
};

}  // namespace sobbo::engine::io
