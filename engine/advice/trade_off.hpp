// Designs along the Pareto front of two outcomes.
#pragma once

#include "engine/advice/solver.hpp"

namespace sobbo::engine {

/// From `best` to the design that is best for the outcome `other`. None beats another on both.
std::vector<Comparison> trade_off(Solver& solver, const Solution& best, size_t other, Goal goal);

}  // namespace sobbo::engine
