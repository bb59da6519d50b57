// Many descents, over all the categories, in the engine's units.
#pragma once

#include "engine/search/ranking.hpp"

namespace sobbo::engine {

/// Greedy starts are the tested designs with the best observed outcomes; random ones are any
/// others.
Matrix choose_starts(const TestedDesigns& tested, const Search& search, std::uint64_t seed);

/// Descends from every start. Combinations of categories are all tried if they are few; otherwise
/// the best design changes one category at a time while that helps.
Ranking explore(Aim& aim, const Stage& stage, const Region& region, const Matrix& starts);

}  // namespace sobbo::engine
