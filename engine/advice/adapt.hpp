// The best design for each context, and what choosing by context would gain.
#pragma once

#include "engine/advice/solver.hpp"

namespace sobbo::engine {

/// Adds those parts to `result`, whose design is `best`.
void adapt(const Solver& solver, const Solution& best, Result& result);

}  // namespace sobbo::engine
