// What one cell says, as people write it.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "engine/table/number.hpp"

namespace sobbo::engine::io {

/// A number, under each of the two conventions that can read it.
struct Written {
  std::optional<double> point = {};  ///< with a decimal point, and commas between thousands
  std::optional<double> comma = {};  ///< the other way round
  bool grouped = false;              ///< whether it has a mark that can only lie between thousands
  std::string unit = {};             ///< "%", a currency or a word
  bool worded = false;               ///< whether the unit is a word
};

/// `cell` is tidy.
std::optional<Written> read_written(std::string_view cell);

/// Whether a cell is missing if it stands among numbers: a mark, an infinity or a pending run.
bool is_missing_number(std::string_view cell);

/// Whether a tidy cell is a number, a date or a time.
bool is_quantity(std::string_view cell);

}  // namespace sobbo::engine::io
