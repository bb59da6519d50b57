// The designs that were tried: they outline the region to search, and the descents start at them.
#pragma once

#include <cstdint>

#include "engine/problem/dataset.hpp"

namespace sobbo::engine {

struct TestedDesigns {
  Matrix inputs;             ///< distinct, the one with the best observed outcome first
  std::vector<double> runs;  ///< how often each was run
};

/// Of very many designs it keeps the best, the outermost in many directions, and a random sample.
TestedDesigns tested_designs(const Dataset& data, std::uint64_t seed);

}  // namespace sobbo::engine
