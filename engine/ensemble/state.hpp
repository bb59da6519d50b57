// All that a fitted model knows.
#pragma once

#include "engine/ensemble/outcome_model.hpp"
#include "engine/problem/ground.hpp"
#include "sobbo/model.hpp"

namespace sobbo {

struct Model::State {
  engine::Encoding encoding = {};
  std::vector<engine::OutcomeModel> outcomes = {};  ///< `Problem::outcome`, then the others
  engine::Contexts contexts = {};
  engine::TestedDesigns tested = {};
  Search search = {};
  std::uint64_t seed = 0;
  std::vector<std::string> warnings = {};  ///< about the table and the fit
  /// What the user said of the columns. Only its members from `scales` on are set.
  Problem declared = {};
  std::vector<std::string> device_warnings = {};  ///< about this machine, so not saved
  engine::PastRuns past = {};
  engine::Period period = {};
  /// It is set if the last outcome is whether a run succeeds, to the chance that good designs have
  /// of that.
  std::optional<double> usual_success = {};
};

namespace engine {

/// The work of `fit`, for a study or a test that needs the state. Given a `runtime`, it uses that
/// and not the device of the options.
Model::State fit_state(const Table& given, const Problem& stated, const Options& options,
                       const Runtime* runtime = nullptr);

/// The load of evaluating the means of `designs` designs in all, in `rounds` successive calls.
inline Load query_load(const Model::State& state, double designs, double rounds) {
  Load load{.cores = designs / rounds, .launches = rounds, .waits = rounds};
  for (const OutcomeModel& outcome : state.outcomes) {
    for (const Part& part : outcome.parts)
      load.multiply_adds += designs * part.surrogate->multiply_adds(state.contexts.weights.size());
  }
  return load;
}

}  // namespace engine
}  // namespace sobbo
