// Cells that are blank on purpose: see docs/tables.md.
#pragma once

#include <utility>

#include "sobbo/table.hpp"

namespace sobbo::engine {

/// The parent's levels in whose rows the child is always blank or 0, if that is no accident, and
/// how many rows they have.
std::pair<std::vector<double>, double> blank_levels(const Column& parent, const Column& child);

/// Gives each blank cell the value above it, if each value is written only once and most cells are
/// blank.
void fill_down(Column& column);

}  // namespace sobbo::engine
