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
  return is_one_of(lower_case(cell), {"-", "--", "---", "?", ".", "na", "n.a.", "n/a", "nan",
                                      "-nan", "null", "missing"});
}

}  // namespace sobbo::engine
