// A point near a given one that meets linear rules, with some coordinates on a grid.
#pragma once

#include <optional>

#include "engine/rules/linear.hpp"

namespace sobbo::engine {

struct Unknown {
  Exact wanted;
  Exact step;           ///< it is a multiple of this, or any number if this is 0
  double scale = 1;     ///< the unit that its distance from `wanted` counts in
  bool pinned = false;  ///< it is `wanted` itself
};

/// Returns nothing if there is no such point, or if `tries` runs down to 0 first. A rule holds
/// exactly if all its unknowns are stepped or pinned, and else to a billionth of their scales.
///
/// Equations are solved in whole numbers first, so that the branching that follows is over their
/// solutions alone (Aardal, Hurkens and Lenstra).
std::optional<ExactVector> nearby_point(std::span<const Unknown> unknowns,
                                        std::span<const Linear> rules, size_t& tries);

}  // namespace sobbo::engine
