// All that a fitted model knows.
#pragma once

#include "engine/methods/ensemble.hpp"
#include "engine/model/evidence.hpp"
#include "engine/problem/encoding.hpp"
#include "engine/problem/tested.hpp"
#include "engine/question/question.hpp"
#include "engine/support/runtime.hpp"
#include "sobbo/model.hpp"

namespace sobbo {
namespace engine {

/// An outcome beside the main one, learned on the same inputs. The user's is `mean + scale *
/// inside`.
struct OtherModel {
  std::string name;
  double mean = 0;
  double scale = 1;
  Ensemble ensemble;
  double noise = 0;
  size_t rows = 0;
};

}  // namespace engine

struct Model::State {
  engine::Encoding encoding;
  engine::Ensemble ensemble;
  double noise = 0;                           ///< the variance of a run, in the engine's units
  std::optional<double> apparent_limit = {};  ///< the best outcome, if many runs reached it
  std::vector<engine::OtherModel> others = {};
  engine::Contexts contexts;
  engine::TestedDesigns tested;
  Search search;
  std::uint64_t seed = 0;
  Summary summary;
  std::vector<std::string> warnings;              ///< about the table and the fit
  std::vector<std::string> device_warnings = {};  ///< about this machine, so not saved
  engine::Evidence evidence = {};
};

namespace engine {

/// The work of `fit` and of `Model::optimize`, for callers that also need the state.
/// ETD and DGI can do without the process, which they need only for intervals.
Model::State fit_state(const Table& table, const Problem& problem, const Options& options,
                       bool with_process = true);
Result recommend(const Runtime& runtime, const Model::State& state, const Search& search);

/// Refuses a search that does not fit the model.
Question pose(const Search& search, const Model::State& state);

inline Conditions past_conditions(const Model::State& state) {
  return {state.contexts, static_cast<double>(state.summary.rows_used)};
}

}  // namespace engine
}  // namespace sobbo
