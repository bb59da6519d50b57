// Unused columns along which the rows may depend on each other: dates, counters and batch labels.
#pragma once

#include "engine/problem/prepare.hpp"

namespace sobbo::engine {

struct Suspect {
  enum class Kind : std::uint8_t { batch, date, counter, order };

  Kind kind = Kind::batch;
  std::string name;
  Numbers values;  ///< for each of the data's rows; NaN where the cell is missing
};

/// The order of the rows comes last, unless a column follows it. `used` are the columns with a
/// role.
std::vector<Suspect> suspects_in(const Table& table, const Prepared& prepared, const Names& used);

}  // namespace sobbo::engine
