// A category's levels.
#pragma once

#include <span>

#include "sobbo/table.hpp"

namespace sobbo::engine {

/// The sorted labels among `cells`, none of which is missing. Adds a warning where a slip of the
/// keyboard may have made a level of its own.
std::vector<std::string> levels_of(const Column& column, std::span<const double> cells,
                                   std::vector<std::string>& warnings);

}  // namespace sobbo::engine
