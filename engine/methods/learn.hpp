// From a data set to an ensemble: which methods are fitted, and with what weight.
#pragma once

#include "engine/methods/ensemble.hpp"
#include "engine/problem/encoding.hpp"
#include "engine/store/journal.hpp"
#include "sobbo/explanation.hpp"

namespace sobbo::engine {

/// What `learn` will do.
struct Plan {
  Method method = Method::automatic;
  /// For each network method, the settings that held-out error chooses among.
  std::vector<std::pair<const Learner*, std::vector<Settings>>> networks;
  /// Only a study of a network by itself goes without a process, and so without intervals.
  bool with_process = true;
};

/// Refuses settings out of range.
Plan make_plan(const Dataset& data, Method method, const Training& training);

/// Errors are in the engine's units.
struct Learned {
  Ensemble ensemble;
  std::vector<Fit> fits;
  std::optional<double> held_out_error;
  std::optional<double> baseline_error;
  double noise = 0;  ///< the variance of a run about the outcome's mean
  std::vector<std::string> warnings;
  std::vector<size_t> held_out;   ///< rows of the data
  std::vector<double> forecasts;  ///< of those
  std::vector<TrainingCurve> curves;
};

Learned learn(const Runtime& runtime, const Plan& plan, const Encoding& encoding,
              const Dataset& data, std::uint64_t seed, Journal& journal, const Team& team);

}  // namespace sobbo::engine
