// The nearest point of a convex hull.
#pragma once

#include "engine/support/polytope.hpp"

namespace sobbo::engine {

struct Interval {
  size_t index;  ///< of the coordinate that it limits
  double low;
  double high;
};

/// A point of the hull as a mixture of a few members. Each starts with one of the hull's points.
struct Mixture {
  std::vector<std::vector<double>> members;
  std::vector<double> shares;
};

/// Moves `target` to the nearest point of the convex hull of the rows of `points`, by Wolfe's
/// method. Of the hull, only the part within the finite `slabs` counts, to about a millionth of the
/// move; if there is no such part, the point nearest to the slabs does. Any coordinates past the
/// points' own move freely within `box`.
///
/// It starts from `mixture`, if that is not empty, and leaves the answer there: the projections
/// along one descent are then a step or two each.
void project_onto_hull(const Matrix& points, std::span<const Slab> slabs, std::span<double> target,
                       Mixture& mixture, std::span<const Interval> box = {});

}  // namespace sobbo::engine
