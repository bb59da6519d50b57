// Words that stand for "no value": see docs/tables.md.
#include "engine/support/text.hpp"
#include "engine/table/number.hpp"

namespace sobbo::engine {

bool is_missing(std::string_view cell) {
  // A spreadsheet's errors, in any language: #DIV/0!, #WERT!, #NAME?
  if (cell.starts_with('#')) {
    return (cell.size() > 3 && cell.size() < 16 && (cell.ends_with('!') || cell.ends_with('?'))) ||
           is_one_of(cell, {"#N/A", "#NV", "#N/D", "#N/B", "#NA"});
  }
  return cell.size() <= 4 && is_one_of(cell, {"", "NA", "N/A", "n/a", "NaN", "nan", "NAN", "NULL",
                                              "null", "<NA>", "NaT"});
}

bool is_missing_mark(std::string_view cell) {
  // Minitab writes one star, and Fortran fills a field that overflows with them.
  if (!cell.empty() && cell.find_first_not_of('*') == std::string_view::npos) return true;
  return is_one_of(lower_case(cell), {"-", "--", "---", "?", ".", "na", "n.a.", "n/a", "nan",
                                      "-nan", "null", "missing", "nan(ind)", "-nan(ind)", "1.#qnan",
                                      "1.#ind", "-1.#ind", "indeterminate"});
}

bool is_infinite(std::string_view cell) {
  if (cell.starts_with('-') || cell.starts_with('+')) cell.remove_prefix(1);
  return is_one_of(lower_case(cell), {"inf", "infinity", "∞", "1.#inf"});
}

bool is_pending(std::string_view cell) {
  return is_one_of(lower_case(cell), {"pending", "planned", "queued", "running", "in progress",
                                      "not run", "todo", "to do", "tbd"});
}

bool is_word_mark(std::string_view cell, std::span<const std::string> marks) {
  return std::ranges::any_of(marks, [&](const std::string& mark) {
    return lower_case(mark) == lower_case(cell) && !parse_number(mark);
  });
}

}  // namespace sobbo::engine
