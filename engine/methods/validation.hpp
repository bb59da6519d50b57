// Training with rows held out, to learn how long to train and how well a method predicts.
#pragma once

#include "engine/methods/fitted.hpp"
#include "engine/methods/folds.hpp"
#include "engine/methods/stopping.hpp"
#include "engine/store/journal.hpp"
#include "engine/support/runtime.hpp"
#include "kernels/random.hpp"
#include "sobbo/explanation.hpp"

namespace sobbo::engine {

/// `Checkpoint::variation`, at a few of the data's designs.
double variation(Surrogate& surrogate, const Dataset& data);

/// What every method is tested on, the source of its networks' seeds, where their training is
/// recorded, and who shares it.
struct Trials {
  std::vector<Fold> folds;
  kernels::Random random;
  Journal& journal;
  const Team& team;
};

/// The folds' networks at the best checkpoint.
struct Validation {
  Checkpoint best;
  std::vector<FittedNetwork> networks;
  std::vector<double> forecasts;  ///< of the folds' scored rows, in order
  TrainingCurve curve;
};

/// Trains a network on each fold, in step, until `should_stop`. If the settings fix the steps,
/// that is the only checkpoint.
Validation validate(const Runtime& runtime, const Learner& learner, const Settings& settings,
                    const Dataset& data, std::span<const Fold> folds, const Trials& trials);

}  // namespace sobbo::engine
