// Deciding whether 1,234 is a little over one or over a thousand.
#pragma once

#include "engine/io/records.hpp"
#include "engine/io/written.hpp"
#include "sobbo/io.hpp"

namespace sobbo::engine::io {

/// What some cells show of their convention.
struct Marks {
  bool point = false;  ///< a cell can only be read with a decimal point
  bool comma = false;
  bool grouped = false;       ///< such a cell also has a mark between thousands
  bool unsure_point = false;  ///< a cell such as 1.234
  bool unsure_comma = false;
  bool hundreds = false;  ///< a cell such as 950, which would go with thousands
};

/// For a number that has only digits, a sign, an exponent and at most one `mark`.
void note_plain(Marks& marks, std::string_view cell, char mark);
/// The point in a workbook's `stored` number is never in doubt.
void note_written(Marks& marks, const Written& written, bool stored);

struct Convention {
  Decimal decimal = Decimal::automatic;  ///< which it stays if the column is ambiguous
  bool lenient = false;   ///< a cell that only the other convention can read is read by that
  bool borrowed = false;  ///< thousands rest on other columns alone, and may be wrong
};

/// `file` has the marks of all its numeric columns.
Convention choose_convention(const Marks& column, const Marks& file, const Dialect& dialect,
                             Decimal given);

}  // namespace sobbo::engine::io
