// The contexts that a design's outcome is averaged over.
#pragma once

#include <cstdint>

#include "engine/problem/dataset.hpp"

namespace sobbo::engine {

struct Contexts {
  Matrix inputs;                ///< one row with no columns if the problem has no context
  std::vector<double> weights;  ///< sum to 1

  bool operator==(const Contexts&) const = default;
};

/// The data's distinct contexts, each weighted by its share of the rows.
Contexts distinct_contexts(const Dataset& data);

/// At most `count` contexts whose weighted mean of any function is an unbiased estimate of the
/// mean over all. Similar contexts are grouped first, so it errs much less than a plain sample.
Contexts thin(const Contexts& all, size_t count, std::uint64_t seed);

}  // namespace sobbo::engine
