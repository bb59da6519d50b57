// The folds of k-fold cross-validation (Hastie, Tibshirani and Friedman, 2009, section 7.10).
#pragma once

#include <algorithm>
#include <cstdint>

#include "engine/options/policy.hpp"
#include "engine/problem/dataset.hpp"

namespace sobbo::engine {

/// Both lists are in random order.
struct Fold {
  std::vector<size_t> training;
  std::vector<size_t> held_out;
  double repeats = 1;   ///< rows for each of the groups that stay together
  bool needed = false;  ///< whether it counts however many rows the others hold out
};

/// As many of `rows` as are worth scoring, so that the cost does not grow with the table.
inline std::span<const size_t> scored(std::span<const size_t> rows) {
  return rows.first(std::min<size_t>(8192, rows.size()));
}

/// The replicates of one run stay together, unless the table has too few distinct runs for that.
/// So do the rows of one group. With times, each fold holds out a block of the later half, and
/// trains on all that came before it.
std::vector<Fold> make_folds(const Dataset& data, std::uint64_t seed);

/// The first of them, at least `fewest`: a small table needs them all, a large one only one.
std::span<const Fold> enough_of(std::span<const Fold> folds,
                                size_t fewest = data_policy.fewest_folds);

}  // namespace sobbo::engine
