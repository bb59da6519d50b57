// The whole search for the design with the least mean outcome, in the engine's units.
#pragma once

#include "engine/methods/surrogate.hpp"
#include "engine/search/region.hpp"
#include "engine/support/runtime.hpp"

namespace sobbo::engine {

/// Greedy starts are the tested designs with the best observed outcomes; random ones are any
/// others.
Matrix choose_starts(const TestedDesigns& tested, const Search& search, std::uint64_t seed);

/// Descends from every start. Combinations of categories are all tried if they are few; otherwise
/// the best design changes one category at a time while that helps.
std::vector<double> minimise(const Runtime& runtime, Surrogate& surrogate, const Contexts& contexts,
                             Region& region, const Matrix& starts);

}  // namespace sobbo::engine
