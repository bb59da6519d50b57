// ETD or DGI by itself: one network, trained on all rows.
#pragma once

#include "engine/methods/validation.hpp"
#include "sobbo/explanation.hpp"

namespace sobbo::engine {

struct LoneNetwork {
  FittedNetwork network;
  Fit fit;                        ///< its error in the engine's units
  std::vector<double> forecasts;  ///< of held-out rows; none if the steps were given
  double noise = 0;               ///< the variance of a run about the outcome's mean
  std::optional<std::string> warning;
  TrainingCurve curve;
};

/// Held-out error chooses among `contenders`, and the steps unless they are given.
LoneNetwork train_alone(const Runtime& runtime, const Learner& learner,
                        std::span<const Settings> contenders, const Dataset& data,
                        const Trials& trials, std::uint64_t seed);

}  // namespace sobbo::engine
