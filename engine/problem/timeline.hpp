// Times as people write them: as 20250131, with a mistyped year, or only to the month.
#pragma once

#include "engine/problem/cells.hpp"

namespace sobbo::engine {

/// A column's numbers or dates. Refuses any other cell.
Column times_in(const Table& table, const Column& column);

/// Warns, in the column, of a clock that starts over and of stray times. Those become missing.
void doubt_times(const Table& table, Keep keep, Column& times);

/// If the rows are in the order of their times and most share theirs, it spreads each time's rows
/// over the usual gap. It returns whether it did.
bool spread_ties(Numbers& times);

}  // namespace sobbo::engine
