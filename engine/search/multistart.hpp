// The whole search for the design with the least mean outcome, in the engine's units.
#pragma once

#include "engine/methods/surrogate.hpp"
#include "engine/search/descent.hpp"
#include "engine/support/runtime.hpp"

namespace sobbo::engine {

/// Greedy starts are the tested designs with the best observed outcomes; random ones are any
/// others.
Matrix choose_starts(const TestedDesigns& tested, const Search& search, std::uint64_t seed);

/// The many descents are rough. Only the finalists then pay for all the contexts.
struct Effort {
  size_t rough_contexts = 128;
  size_t rough_iterations = usual_iterations;
  size_t finalists = 8;
  size_t final_iterations = usual_iterations;
};

/// For a blend, whose gradient costs as much as ten networks' or more.
inline constexpr Effort light_effort = {16, 30, 3, 60};

/// Descends from every start. Combinations of categories are all tried if they are few; otherwise
/// the best design changes one category at a time while that helps.
std::vector<double> minimise(const Runtime& runtime, Surrogate& surrogate, const Contexts& contexts,
                             Region& region, const Matrix& starts, const Effort& effort = {});

}  // namespace sobbo::engine
