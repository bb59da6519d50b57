// Failed runs: those that the user marks, and cells that look like such marks.
#pragma once

#include "engine/problem/cells.hpp"
#include "sobbo/problem.hpp"

namespace sobbo::engine {

/// The outcome that is 1 for a run that succeeded, and 0 for one that failed.
inline constexpr std::string_view success_name = "(success)";

/// The rows whose cell is one of the marks.
std::vector<size_t> marked_rows(const Column& column, const Names& marks);

/// The column with its marks blank: the words in any row, and the numbers in `failed` rows.
Column without_marks(Column column, const Names& marks, std::span<const size_t> failed);

/// For a table with no marks. It warns of blank outcomes that lie together in the settings, and of
/// a repeated value that stands apart. If that is the only negative one, it becomes blank, unless
/// the fit is to `keep` such numbers.
void doubt_failures(const Table& table, std::span<const Column* const> design, Goal goal, Keep keep,
                    Column& outcome, Names& warnings);

}  // namespace sobbo::engine
