// From a data set to one trained network: which method, how many steps, and the final fit.
#pragma once

#include "engine/methods/fitted.hpp"
#include "engine/support/runtime.hpp"
#include "sobbo/result.hpp"

namespace sobbo::engine {

struct Learned {
  FittedNetwork network;
  Method method = Method::automatic;  ///< `automatic` if several were tried
  std::vector<Fit> fits;              ///< errors in the engine's units
  double noise = 0;                   ///< the variance of a run about the outcome's mean
  std::optional<std::string> warning;
};

/// Checks every candidate's settings before any is trained. The final fit uses all rows.
Learned learn(const Runtime& runtime, const Dataset& data, Method method, const Training& training,
              std::uint64_t seed);

}  // namespace sobbo::engine
