// Model::optimize: the search's answer, as a user can set it.
#include <algorithm>
#include <cmath>

#include "engine/model/intervals.hpp"
#include "engine/model/latitude.hpp"
#include "engine/search/caution.hpp"
#include "engine/search/multistart.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"
#include "engine/table/number.hpp"

namespace sobbo {
namespace engine {
namespace {

/// A setting is given to about this share of its range.
constexpr double resolution = 1e-4;
/// A tenth of a range, in the engine's units.
constexpr double far_from_data = 0.2;
/// In the outcome's standard deviations: a slope, and an overshoot, that are worth a word.
constexpr double least_slope = 0.03;
constexpr double past_limit = 0.01;

/// The process's prior has a bowl of its own, so it gets this share of a network's, and only on
/// seeming noise.
constexpr double bowl_without_signal = 0.2;

/// Rounds off digits that mean nothing, and never leaves the range. A value at an end is that end.
double tidy(const Variable& variable, const Bound& range, double value) {
  const auto& [name, low, high] = range;
  const double grain = resolution * std::min(2 * unit(variable, value), high - low);
  if (value <= low + grain) return low;
  if (value >= high - grain) return high;
  return std::clamp(round_to(value, grain), low, high);
}

/// The part of `move`, from `design`, that the region takes back.
std::vector<double> blocked(Region& region, std::span<const double> design,
                            std::vector<double> move) {
  for (size_t i = 0; i < move.size(); ++i) move[i] += design[i];
  std::vector<double> allowed = move;
  Mixture hint;
  region.project(allowed, hint);
  for (size_t i = 0; i < move.size(); ++i) move[i] -= allowed[i];
  return move;
}

/// For each input, whether the region holds back a small move downhill. A direction that is closed
/// both ways, as across a mixture's plane, is no edge.
std::vector<bool> held_back(Region& region, std::span<const double> design,
                            std::span<const double> gradient) {
  constexpr double nudge = 0.01;
  const double steepest = region.steepest(gradient);
  std::vector<bool> held(design.size());
  if (steepest == 0 || !std::isfinite(steepest)) return held;
  std::vector<double> move(design.size());
  for (const size_t i : region.numeric_inputs()) move[i] = -nudge * gradient[i] / steepest;
  const std::vector<double> ahead = blocked(region, design, move);
  std::ranges::transform(ahead, move.begin(), std::negate{});
  const std::vector<double> behind = blocked(region, design, move);
  for (size_t i = 0; i < held.size(); ++i)
    held[i] = std::abs(ahead[i] + behind[i]) > nudge / 20 && std::abs(gradient[i]) > least_slope;
  return held;
}

Edge edge_of(const Variable& variable, std::span<const Bound> bounds, double value, bool held) {
  const auto [name, low, high] = range_of(bounds, variable);
  const bool bounded = find_bound(bounds, variable) != nullptr;
  if (low == high) return Edge::none;
  if (value == low) return bounded ? Edge::lower_bound : Edge::lowest_tested;
  if (value == high) return bounded ? Edge::upper_bound : Edge::highest_tested;
  return held ? Edge::tested_region : Edge::none;
}

std::vector<std::string> distance_warnings(std::span<const Variable> variables,
                                           const Region& region, std::span<const double> plain,
                                           std::span<const double> inputs) {
  std::vector<std::string> warnings;
  for (size_t i = 0; i < variables.size(); ++i) {
    const Variable& variable = variables[i];
    if (plain[i] >= variable.low && plain[i] <= variable.high) continue;
    warnings.push_back(fmt::format(
        "{} = {} lies outside the tested range {}..{}, so the expected outcome is an extrapolation",
        quote(variable.name), plain[i], variable.low, variable.high));
  }
  if (!warnings.empty()) return warnings;
  if (region.distance_from_data(inputs) > far_from_data) {
    return {
        "these settings were each tested, but nowhere near this combination, so the expected "
        "outcome is an extrapolation"};
  }
  if (!region.in_gap(inputs)) return {};
  return {
      "this design lies in a gap, far from any past run, so the expected outcome rests on the "
      "outcome being smooth across it"};
}

}  // namespace

Result recommend(const Runtime& runtime, const Model::State& state, const Search& search) {
  const std::vector<Variable>& variables = state.encoding.design;
  Blend blend(runtime, state.ensemble);
  Region region(variables, search.bounds, state.tested);
  const double caution = search.caution.value_or(state.search.caution.value_or(0));
  const bool bayesian = has_process(state.ensemble) && (state.summary.method == Method::automatic ||
                                                        state.summary.method == Method::gp);
  double bowl = 1;
  if (bayesian) bowl = state.ensemble.shows_signal ? 0 : bowl_without_signal;
  Cautious cautious(blend, caution * bowl * prior_curvature(state.noise, state.summary.rows_used),
                    region, state.tested);
  if (bayesian) cautious.shun_doubt(*blend.posterior(), caution);
  const std::vector<double> found =
      minimise(runtime, cautious, state.contexts, region,
               choose_starts(state.tested, search, state.seed), bayesian ? light_effort : Effort{});

  std::vector<double> plain = decode(variables, found);
  size_t numbers = 0;
  for (size_t i = 0; i < variables.size(); ++i) {
    if (is_category(variables[i])) continue;
    const Bound range = range_of(search.bounds, variables[i]);
    plain[i] = tidy(variables[i], range, plain[i]);
    if (range.low < range.high) numbers += input_count(variables[i]);
  }
  Matrix answer(1, found.size());
  encode(variables, plain, answer.row(0));
  Result result{.design = to_settings(variables, plain),
                .expected = picked_estimate(state, blend, answer, numbers),
                .summary = state.summary,
                .warnings = state.warnings};
  if (!std::isfinite(result.expected.value))
    fail("the model gives no finite value at its best design");
  result.gain = gain_over_average(state.encoding, result.expected);
  result.latitudes = latitudes(runtime, state, blend, search.bounds, plain, result);

  const std::vector<bool> held =
      held_back(region, found, cautious.mean_gradients(answer, state.contexts).row(0));
  for (size_t i = 0, input = 0; i < variables.size(); input += input_count(variables[i++])) {
    if (is_category(variables[i])) continue;
    result.design[i].edge = edge_of(variables[i], search.bounds, plain[i],
                                    input_count(variables[i]) > 0 && held[input]);
  }
  std::ranges::move(distance_warnings(variables, region, plain, found),
                    std::back_inserter(result.warnings));
  if (const auto limit = state.apparent_limit;
      limit && (*limit - result.expected.value) / state.encoding.scale > past_limit) {
    result.warnings.push_back(fmt::format(
        "{} stops at {} in many runs; if it can go no further, the expected outcome overshoots",
        quote(state.encoding.outcome), *limit));
  }
  if (!has_process(state.ensemble)) result.warnings.emplace_back(no_intervals);
  return result;
}

}  // namespace engine

Result Model::optimize() const { return optimize(state_->search); }

Result Model::optimize(const Search& search, const Run& run) const {
  engine::check_search(search, state_->encoding.design);
  Result result;
  const auto fresh = engine::on_device(run, [&](const engine::Runtime& runtime) {
    result = engine::recommend(runtime, *state_, search);
  });
  for (const auto* const warnings : {&state_->device_warnings, &fresh}) {
    for (const std::string& warning : *warnings) {
      if (std::ranges::count(result.warnings, warning) == 0) result.warnings.push_back(warning);
    }
  }
  return result;
}

}  // namespace sobbo
