// How far each setting of an answer may move, and how much it matters.
#pragma once

#include "engine/advice/solver.hpp"

namespace sobbo::engine {

/// One for each design variable. The other settings stay as they are in `best`, but for those that
/// an equation makes give way.
std::vector<Latitude> latitudes(Solver& solver, const Solution& best, const Estimate& gain);

}  // namespace sobbo::engine
