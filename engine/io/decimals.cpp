#include "engine/io/decimals.hpp"

#include <cmath>

#include "engine/support/text.hpp"

namespace sobbo::engine::io {
namespace {

Decimal decimal_of(const Marks& marks) { return marks.comma ? Decimal::comma : Decimal::point; }

/// For a column that shows no convention itself, and has cells that need one.
Convention from_other_columns(const Marks& column, const Marks& file, const Dialect& dialect) {
  if (column.unsure_point && column.unsure_comma) return {};
  const char separator = dialect.separator;
  if (column.unsure_point && !file.comma) {
    const bool suspect = separator == ';' || (separator != ',' && column.hundreds);
    return {file.point || !suspect ? Decimal::point : Decimal::automatic};
  }
  // Where commas separate the cells, a stray 1,2 is too little to make thousands of points.
  if (file.point == file.comma || (column.unsure_point && separator == ','))
    return {file.point && column.unsure_point && separator == ',' ? Decimal::point
                                                                  : Decimal::automatic};
  const bool thousands = file.point == column.unsure_comma;
  return {decimal_of(file), false, thousands && separator != ',' && !column.hundreds};
}

}  // namespace

void note_plain(Marks& marks, std::string_view cell, char mark) {
  if (cell.starts_with('-') || cell.starts_with('+')) cell.remove_prefix(1);
  const std::size_t at = cell.find(mark);
  if (at == std::string_view::npos) {
    marks.hundreds = marks.hundreds || cell.size() == 3;
    return;
  }
  const bool unsure = at >= 1 && at <= 3 && cell[0] != '0' && cell.size() == at + 4 &&
                      is_digit(cell[at + 1]) && is_digit(cell[at + 2]);
  if (mark == '.') (unsure ? marks.unsure_point : marks.point) = true;
  if (mark == ',') (unsure ? marks.unsure_comma : marks.comma) = true;
}

void note_written(Marks& marks, const Written& written, bool stored) {
  const auto& [point, comma, grouped, unit, worded] = written;
  if (!point || !comma) {
    (point ? marks.point : marks.comma) = true;
    marks.grouped = marks.grouped || grouped;
  } else if (*point == *comma) {
    marks.hundreds = marks.hundreds || (std::abs(*point) >= 100 && std::abs(*point) < 1000);
  } else if (std::abs(*point) > std::abs(*comma)) {
    marks.unsure_comma = true;
  } else {
    (stored ? marks.point : marks.unsure_point) = true;
  }
}

Convention choose_convention(const Marks& column, const Marks& file, const Dialect& dialect,
                             Decimal given) {
  if (given != Decimal::automatic) return {given};
  if (!column.unsure_point && !column.unsure_comma) return {decimal_of(column), true};
  if (!column.point && !column.comma) return from_other_columns(column, file, dialect);
  // Among 0.5 and 2.25, a 1,234 is as likely a slip as a thousand.
  const bool thousands = column.point ? column.unsure_comma : column.unsure_point;
  if (column.point == column.comma || (thousands && !column.grouped && !column.hundreds)) return {};
  return {decimal_of(column)};
}

}  // namespace sobbo::engine::io
