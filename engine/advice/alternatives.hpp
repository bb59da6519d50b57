// Good designs that differ from the best one and from each other.
#pragma once

#include "engine/advice/solver.hpp"

namespace sobbo::engine {

/// Up to `count`, with the least loss first. Any two differ in a category, or by a tenth of the
/// range that a number is searched in. Candidates only need to be other rows.
std::vector<Comparison> alternatives(Solver& solver, const Solution& best, size_t count);

}  // namespace sobbo::engine
