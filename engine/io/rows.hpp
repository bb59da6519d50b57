// Telling a table's rows from the other lines among them.
#pragma once

#include "engine/io/footer.hpp"

namespace sobbo::engine::io {

/// Walks over the table's rows. It passes over notes, repeated headers and a footer, and refuses a
/// row whose cells cannot be matched to the columns.
class Rows {
 public:
  /// Both arguments must outlive this object.
  Rows(std::string_view text, const Layout& layout);

  bool next();

  [[nodiscard]] std::string_view cell(size_t field) const { return records_.field(field); }
  /// Whether a workbook holds the cell as text, which it marks only if that has a point.
  [[nodiscard]] bool is_typed(size_t field) const {
    return layout_.dialect.sheet && records_.is_quoted(field);
  }
  [[nodiscard]] size_t line() const { return records_.line(); }

  /// For after the last row.
  [[nodiscard]] std::vector<std::string> warnings() const;

 private:
  [[nodiscard]] bool is_heading() const;
  [[nodiscard]] bool is_note(size_t first) const;
  [[nodiscard]] bool fits_columns() const;
  void check_width();

  const Layout& layout_;
  Records records_;
  Footer footer_;
  size_t last_run_ = 0;
  size_t footer_line_ = 0;
  std::vector<size_t> notes_, overlong_, swallowing_;
};

}  // namespace sobbo::engine::io
