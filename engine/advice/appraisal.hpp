// What to expect of a design, in the user's units: see docs/method.md.
#pragma once

#include "engine/advice/solver.hpp"

namespace sobbo::engine {

/// All but the loss. The task is about the main outcome.
Comparison appraise(Inquiry& inquiry, const Task& task, const Solution& design);

/// The same, with the loss beside `reference`.
Comparison compare(Inquiry& inquiry, const Task& task, const Solution& design,
                   const Solution& reference);

/// The figures of the design that the solver picked, which its search has flattered.
Result headline(Solver& solver, const Solution& best);

}  // namespace sobbo::engine
