// What stops each setting of an answer from moving further.
#pragma once

#include "engine/advice/solver.hpp"

namespace sobbo::engine {

/// One for each design variable.
std::vector<Edge> edges(Solver& solver, const Solution& best);

}  // namespace sobbo::engine
