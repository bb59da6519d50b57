// Limiting the pull of a few wild outcomes: see docs/method.md.
#pragma once

#include "engine/problem/dataset.hpp"
#include "engine/problem/encoding.hpp"
#include "engine/support/runtime.hpp"

namespace sobbo::engine::gp {

/// A row whose outcome is so far from all the others' evidence that it is taken for a mistake.
struct Outlier {
  size_t row = 0;
  double outcome = 0;
  double expected = 0;
};

/// Changes the wildest of `outcomes`, which are those of `data` in the user's units. The mean
/// changes only by the rows that it returns, the wildest first.
std::vector<Outlier> tame_outliers(const Runtime& runtime, const Encoding& encoding,
                                   const Dataset& data, std::vector<double>& outcomes,
                                   std::uint64_t seed);

}  // namespace sobbo::engine::gp
