// The contexts that a search asks about.
#pragma once

#include <cmath>

#include "engine/problem/contexts.hpp"
#include "engine/problem/encoding.hpp"

namespace sobbo::engine {

/// So many contexts stand for any more, so that a model's size and an answer's cost are bounded.
inline constexpr size_t most_contexts = 4096;

struct Conditions {
  Contexts contexts;
  /// They are a sample of this size from the contexts to come, or all of those if it is infinite.
  double sample = HUGE_VAL;
  bool changed = false;  ///< whether they differ from the table's
};

/// `past` with the search's fixed contexts, or its own contexts in their place.
Conditions conditions_of(const Search& search, std::span<const Variable> variables, Conditions past,
                         std::vector<std::string>& warnings);

/// The conditions in which some context columns have known values.
struct Situation {
  std::vector<Setting> known;
  double weight;
  Conditions conditions;
};

/// One for each combination of values in `columns`, or for a few that stand for them. If `listed`,
/// each has the contexts with its values. Else the other columns vary as they do in all the
/// contexts, since a table may hold each value only once.
std::vector<Situation> situations(const Conditions& all, std::span<const Variable> variables,
                                  std::span<const size_t> columns, bool listed);

}  // namespace sobbo::engine
