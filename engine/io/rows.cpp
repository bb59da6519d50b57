#include "engine/io/rows.hpp"

#include <algorithm>

#include "engine/io/comments.hpp"
#include "engine/io/unicode.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"

namespace sobbo::engine::io {

Rows::Rows(std::string_view text, const Layout& layout)
    : layout_(layout), records_(text, layout.dialect), footer_(layout) {
  records_.skip_to(layout.first_line);
}

bool Rows::next() {
  while (records_.next() && line() <= layout_.last_line) {
    records_.check();
    const size_t first = first_filled(records_, layout_);
    if (first == layout_.end || is_heading()) continue;
    if (is_note(first)) {
      notes_.push_back(line());
      continue;
    }
    const bool after_gap = line() > last_run_ + 1;
    if (layout_.last_line == SIZE_MAX && footer_.starts_at(records_, after_gap)) {
      footer_line_ = line();
      return false;
    }
    if (records_.fields().size() != layout_.width) check_width();
    if (records_.swallows()) swallowing_.push_back(line());
    last_run_ = line();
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
    return fields[0].starts_with('#') || after_comment_mark(records_.text()) ||
           ((among_numbers || fields.size() == 1) && std::ranges::all_of(fields, is_text));
  }
  if (layout_.numeric[0] && !layout_.dialect.sheet && after_comment_mark(records_.text()) &&
      kind_of_field(fields[0]) == Kind::text)
    return true;
  if (fields[0].starts_with("# ") && layout_.numeric[0]) return true;
  if (fields[0] == "#" && layout_.dialect.separator == ' ') return true;
  for (size_t col = first + 1; col < layout_.end; ++col) {
    if (!cell(col).empty()) return false;
  }
  return layout_.end > layout_.begin + 1 && layout_.numeric[first] &&
         kind_of_field(cell(first)) == Kind::text;
}

bool Rows::fits_columns() const {
  for (size_t col = layout_.begin; col < layout_.end; ++col) {
    const Kind kind = kind_of_field(cell(col));
    if (kind == (layout_.numeric[col] ? Kind::text : Kind::quantity)) return false;
  }
  return true;
}

void Rows::check_width() {
  const auto& fields = records_.fields();
  const auto beyond = std::span(fields).subspan(std::min(fields.size(), layout_.width));
  if (layout_.dialect.sheet) return;
  const auto model = [&] {
    return layout_.header_line > 0 ? fmt::format("the header on line {}", layout_.header_line)
                                   : "the first run";
  };
  if (fields.size() < layout_.end) {
    refuse(
        "line {} is short: it has {} cells, but {} has {}; complete it, or if "
        "the table ends above it use --last-line {}",
        line(), fields.size(), model(), layout_.width, line() - 1);
  }
  if (std::ranges::all_of(beyond, &std::string_view::empty)) return;
  const bool apart = beyond[0].empty() || fields[layout_.width - 1].empty();
  if (!fits_columns() || (!apart && kind_of_field(beyond[0]) != Kind::text)) {
    refuse(
        "line {} has {} cells, but {} has {}; a cell that holds the "
        "separator{} must be in quotes",
        line(), fields.size(), model(), layout_.width,
        layout_.dialect.separator == ',' ? ", such as a number with a decimal comma," : "");
  }
  if (!apart) overlong_.push_back(line());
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
  if (footer_line_ > 0) all.push_back(footer_warning(footer_line_));
  return all;
}

}  // namespace sobbo::engine::io
