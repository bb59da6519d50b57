// Which rows to hold out.
#pragma once

#include <cstdint>

#include "engine/problem/dataset.hpp"

namespace sobbo::engine {

/// Both lists are in random order.
struct Fold {
  std::vector<size_t> training;
  std::vector<size_t> held_out;
};

/// Each fold holds out another fifth of the rows. A small table gets all five, a large one fewer.
/// Repeats of one run stay together, unless the table has too few distinct runs for that.
std::vector<Fold> make_folds(const Dataset& data, std::uint64_t seed);

}  // namespace sobbo::engine
