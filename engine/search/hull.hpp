// The nearest point of a convex hull.
#pragma once

#include "engine/support/matrix.hpp"

namespace sobbo::engine {

/// A point of the hull, as a mixture of a few of the hull's points.
struct Mixture {
  std::vector<size_t> members;
  std::vector<double> shares;
};

/// Moves `target` to the nearest point of the convex hull of the rows of `points`, by Wolfe's
/// method. It starts from `mixture`, if that is not empty, and leaves the answer there: the
/// projections along one descent are then a step or two each.
void project_onto_hull(const Matrix& points, std::span<double> target, Mixture& mixture);

}  // namespace sobbo::engine
