// Model::optimize: the search's answer, as a user can set it.
#include <algorithm>
#include <cmath>

#include "engine/model/state.hpp"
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

/// The ends of a numeric variable's range in this search.
Bound ends_of(const Variable& variable, const Bound* bound) {
  return bound != nullptr ? *bound : Bound{{}, variable.low, variable.high};
}

/// Rounds off digits that mean nothing, and never leaves the range. A value at an end is that end.
double tidy(const Variable& variable, const Bound* bound, double value) {
  const auto [name, low, high] = ends_of(variable, bound);
  const double grain = resolution * std::min(2 * unit(variable, value), high - low);
  if (value <= low + grain) return low;
  if (value >= high - grain) return high;
  const double digits = std::floor(std::log10(std::abs(value))) - std::floor(std::log10(grain));
  if (digits < 0) return std::clamp(0.0, low, high);
  const std::string text = fmt::format("{:.{}e}", value, static_cast<int>(std::min(digits, 16.0)));
  return std::clamp(parse_number(text).value_or(value), low, high);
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
  for (size_t i = 0; i < held.size(); ++i) held[i] = std::abs(ahead[i] + behind[i]) > nudge / 20;
  return held;
}

Edge edge_of(const Variable& variable, const Bound* bound, double value, bool held) {
  const auto [name, low, high] = ends_of(variable, bound);
  if (low == high) return Edge::none;
  if (value == low) return bound != nullptr ? Edge::lower_bound : Edge::lowest_tested;
  if (value == high) return bound != nullptr ? Edge::upper_bound : Edge::highest_tested;
  return held ? Edge::tested_region : Edge::none;
}

}  // namespace

Result recommend(const Runtime& runtime, const Model::State& state, const Search& search) {
  const std::vector<Variable>& variables = state.encoding.design;
  const auto surrogate = make_surrogate(runtime.backend(), state.network);
  Region region(variables, search.bounds, state.tested);
  const double caution = search.caution.value_or(state.search.caution.value_or(0));
  Cautious cautious(*surrogate, caution * prior_curvature(state.noise, state.summary.rows_used),
                    region, state.tested);
  const std::vector<double> found = minimise(runtime, cautious, state.contexts, region,
                                             choose_starts(state.tested, search, state.seed));

  std::vector<double> plain = decode(variables, found);
  for (size_t i = 0; i < variables.size(); ++i) {
    if (!is_category(variables[i]))
      plain[i] = tidy(variables[i], find_bound(search.bounds, variables[i]), plain[i]);
  }
  Matrix answer(1, found.size());
  encode(variables, plain, answer.row(0));
  const double inside = surrogate->mean_values(answer, state.contexts)[0];
  Result result{.design = to_settings(variables, plain),
                .expected = {to_outcome(state.encoding, inside)},
                .gain = {-inside * std::abs(state.encoding.scale)},
                .summary = state.summary,
                .warnings = state.warnings};
  if (!std::isfinite(result.expected.value))
    fail("the model gives no finite value at its best design");

  const std::vector<bool> held =
      held_back(region, found, cautious.mean_gradients(answer, state.contexts).row(0));
  for (size_t i = 0, input = 0; i < variables.size(); input += input_count(variables[i++])) {
    const Variable& variable = variables[i];
    if (is_category(variable)) continue;
    result.design[i].edge = edge_of(variable, find_bound(search.bounds, variable), plain[i],
                                    input_count(variable) > 0 && held[input]);
    if (plain[i] >= variable.low && plain[i] <= variable.high) continue;
    result.warnings.push_back(fmt::format(
        "{} = {} lies outside the tested range {}..{}, so the expected outcome is an extrapolation",
        quote(variable.name), plain[i], variable.low, variable.high));
  }
  if (result.warnings.size() == state.warnings.size() &&
      region.distance_from_data(found) > far_from_data) {
    result.warnings.emplace_back(
        "these settings were each tested, but nowhere near this combination, so the expected "
        "outcome is an extrapolation");
  }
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
