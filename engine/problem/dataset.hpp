// Rows as the methods see them, scaled and with no names, and what they show before any fit.
#pragma once

#include <bit>
#include <cstdint>
#include <optional>
#include <span>

#include "engine/support/rows.hpp"

namespace sobbo::engine {

/// With which others and when each row was run. A list is empty unless its column was named.
struct Occasions {
  Numbers groups = {};  ///< equal numbers mark one group
  Numbers times = {};   ///< from 0 at the first row to 1 at the last
};

inline bool is_dependent(const Occasions& occasions) {
  return !occasions.groups.empty() || !occasions.times.empty();
}

inline Occasions pick(const Occasions& occasions, std::span<const size_t> rows) {
  const auto some = [&](const Numbers& all) { return all.empty() ? all : pick(all, rows); };
  return {some(occasions.groups), some(occasions.times)};
}

struct Dataset {
  Matrix inputs;
  Numbers outcomes;
  size_t design_inputs = 0;  ///< the leading columns of `inputs`
  // Each is empty unless some rows are known to be less precise than others.
  Numbers known_variances = {};  ///< of each outcome, beside the noise that is learned
  Numbers weights = {};          ///< each row's precision, over the mean of those
  Occasions occasions = {};
};

inline double weight_of(const Dataset& data, size_t row) {
  return data.weights.empty() ? 1 : data.weights[row];
}

inline Dataset pick(const Dataset& data, std::span<const size_t> rows) {
  const auto some = [&](const Numbers& all) { return all.empty() ? all : pick(all, rows); };
  return {data.inputs.pick(rows),     some(data.outcomes), data.design_inputs,
          some(data.known_variances), some(data.weights),  pick(data.occasions, rows)};
}

/// The replicates: rows with the same inputs, group and time.
RowGroups replicates_of(const Dataset& data);

/// A 64-bit hash of the design whose inputs are `input(0)`, `input(1)`, ... It stands for that
/// design.
std::uint64_t design_key(size_t inputs, const auto& input) {
  std::uint64_t key = 0;
  for (size_t i = 0; i < inputs; ++i) {
    key = (key ^ std::bit_cast<std::uint64_t>(input(i) + 0.0)) + 1;
    for (int round = 0; round < 2; ++round) key = (key ^ (key >> 32U)) * 0x9e3779b97f4a7c15U;
  }
  return key;
}

struct TestedDesigns {
  Matrix inputs;  ///< distinct, the one with the best observed outcome first
  Numbers runs;   ///< how often each was run
};

/// Of very many designs it keeps the best, the outermost in many directions, and a random sample.
TestedDesigns tested_designs(const Dataset& data, std::uint64_t seed);

/// The value that many of the outcomes share, if any. Those rows would pass for being
/// free of noise, and all the others for being outliers.
std::optional<double> common_value(NumberSpan outcomes);

/// Whether some of the `runs` were repeated, and every repeat gave the very same outcome. A few
/// runs with coarse outcomes, such as pass or fail, agree by chance and do not count.
bool repeats_are_copies(NumberSpan outcomes, const RowGroups& runs);

/// The least or the greatest outcome, if so many rows reach it that it looks like a limit.
std::optional<double> apparent_limit(NumberSpan outcomes, bool greatest);

}  // namespace sobbo::engine
