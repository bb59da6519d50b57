// What a fitted model can be asked, but for `predict`.
#include <algorithm>

#include "engine/advice/parts.hpp"
#include "engine/ensemble/widening.hpp"
#include "engine/problem/names.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"

namespace sobbo {

using namespace engine;

namespace {

Load search_load(const Model::State& state, const Search& search) {
  // An assumption: a search makes 100 calls, and each start is evaluated in a fifth of them.
  constexpr double rounds = 100;
  return query_load(state, static_cast<double>(search.starts) * rounds / 5, rounds);
}

}  // namespace

std::string_view name(Method method) {
  const auto found = std::ranges::find(learners(), method, &Learner::method);
  return found != learners().end() ? (*found)->name : "auto";
}

Result Model::optimize() const { return optimize(state_->search); }

Result Model::optimize(const Search& search, const Run& run) const {
  const auto wide = widened(state_, with_labels(state_->encoding, search));
  const State& state = *wide;
  Result result;
  const auto fresh = on_device(run, search_load(*state_, search), [&](const Runtime& runtime) {
    result = recommend(runtime, state, search);
  });
  add_once(result.warnings, state_->device_warnings);
  add_once(result.warnings, fresh);
  return result;
}

Explanation Model::explain(const Result& result, const Search& search, const Run& run) const {
  const auto wide = widened(state_, with_labels(state_->encoding, search));
  const State& state = *wide;
  Explanation explanation;
  on_device(run, search_load(*state_, search), [&](const Runtime& runtime) {
    explanation = engine::explain(runtime, state, search, result);
  });
  return explanation;
}

std::vector<Term> Model::effects(const Search& search, const Run& run) const {
  const auto wide = widened(state_, with_labels(state_->encoding, search));
  const State& state = *wide;
  std::vector<Term> terms;
  on_device(run, search_load(*state_, search),
            [&](const Runtime& runtime) { terms = engine::effects(runtime, state, search); });
  return terms;
}

Problem Model::problem() const {
  const auto& outcomes = state_->outcomes;
  Problem result{names_of(state_->encoding.design), names_of(state_->encoding.context),
                 outcomes[0].name, outcomes[0].scale.goal()};
  for (const Variable& variable : all_columns(state_->encoding)) {
    if (is_category(variable)) result.categorical.push_back(variable.name);
  }
  const size_t named = outcomes.size() - (state_->usual_success ? 1 : 0);
  for (size_t k = 1; k < named; ++k) result.other_outcomes.push_back(outcomes[k].name);
  result.scales = state_->declared.scales;
  result.ranges = state_->declared.ranges;
  result.standard_error = state_->declared.standard_error;
  result.group = state_->declared.group;
  result.time = state_->declared.time;
  result.failed = state_->declared.failed;
  result.descriptors = state_->declared.descriptors;
  result.replicates = state_->declared.replicates;
  return result;
}

const Names& Model::levels(std::string_view column) const {
  for (const auto* variables : {&state_->encoding.design, &state_->encoding.context}) {
    if (const auto found = find_variable(*variables, column)) return (*variables)[*found].levels;
  }
  refuse("the model has no design or context column {}", quote(column));
}

const Search& Model::search() const { return state_->search; }

}  // namespace sobbo
