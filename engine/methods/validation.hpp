// Training with rows held out, to learn how long to train and how well a method predicts.
#pragma once

#include "engine/methods/learner.hpp"
#include "engine/methods/stopping.hpp"
#include "engine/methods/surrogate.hpp"
#include "engine/support/runtime.hpp"

namespace sobbo::engine {

/// `Checkpoint::variation`, at a few of the data's designs.
double variation(Surrogate& surrogate, const Dataset& data);

/// Trains a network on each fold, in step, until `should_stop`. If the settings fix the steps,
/// that is the only checkpoint. One seed gives every method the same folds.
std::vector<Checkpoint> validate(const Runtime& runtime, const Learner& learner,
                                 const Settings& settings, const Dataset& data, std::uint64_t seed);

}  // namespace sobbo::engine
