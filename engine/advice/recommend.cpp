// Model::optimize: all the parts of an answer, and its warnings.
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "engine/advice/parts.hpp"
#include "engine/options/policy.hpp"
#include "engine/problem/cells.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"
#include "engine/support/warnings.hpp"

namespace sobbo::engine {
namespace {

void check_finite(NumberSpan numbers) {
  if (std::ranges::all_of(numbers, [](double number) { return std::isfinite(number); })) return;
  fail(
      "the model's estimates are not finite, so there is no answer; if training diverged, try a "
      "lower learning rate");
}

std::vector<std::string> distance_warnings(const Model::State& state, const Solver& solver,
                                           NumberSpan natural, NumberSpan inputs) {
  const Variables variables = state.encoding.design;
  const Region& region = solver.region;
  std::vector<std::string> warnings;
  for (size_t i = 0; i < variables.size(); ++i) {
    if (is_idle(variables, i, natural)) continue;
    if (auto warning = range_warning(variables[i], natural[i]))
      warnings.push_back(std::move(*warning));
  }
  if (!warnings.empty()) return warnings;
  if (solver.minimizer.left_hull()) {
    return {
        "no design was found that obeys the rules and lies among the tested ones, so the expected "
        "outcome is an extrapolation"};
  }
  if (region.distance_from_data(inputs) > advice_policy.far_from_data ||
      std::ranges::any_of(solver.ground.barred, [&](size_t input) { return inputs[input] > 0; })) {
    return {fmt::format(
        "these settings were each tested, but {}, so the expected outcome is an extrapolation",
        solver.ground.narrowed ? "not in conditions like these" : "nowhere near this combination")};
  }
  if (const double share =
          unsuited_share(state.encoding, state.past, inputs, solver.task.conditions.contexts);
      share > advice_policy.notable_unsuited) {
    return {fmt::format(
        "past settings followed the contexts, and nothing like this design was run in {:.0f}% of "
        "those that count here, so its expected outcome is partly an extrapolation; see --fix and "
        "--adapt-to",
        100 * share)};
  }
  if (!region.in_gap(inputs)) return {};
  return {
      "this design lies in a gap, far from any past run, so the expected outcome rests on the "
      "outcome being smooth across it"};
}

/// If the model points well past a 1 or 100 that was only assumed to end the range, and that no
/// runs pile up at.
std::optional<std::string> assumed_end_warning(const Model::State& state, Solver& solver,
                                               const Solution& best) {
  const OutcomeModel& model = solver.outcome.model();
  if (model.apparent_limit ||
      std::ranges::count(state.declared.ranges, model.name, &OutcomeRange::name) > 0)
    return std::nullopt;
  const double mean = solver.outcome.mean_values(best.inputs, solver.task.conditions.contexts)[0];
  if (model.scale.to_user(mean) == 0 ||
      std::abs(mean - model.scale.clamped(mean)) < advice_policy.notable_overshoot)
    return std::nullopt;
  return fmt::format(
      "{} was assumed to stop at {}, but its trend reaches about {:.3g} here; if it can go "
      "further, say so with --range",
      quote(model.name), model.scale.to_user(mean), model.scale.unclamped(mean));
}

std::optional<std::string> unacceptable_warning(const Result& result) {
  Names missed;
  for (const Specification& one : result.specifications) {
    const auto other = std::ranges::find(result.others, one.outcome, &OtherOutcome::name);
    const double mean = (other != result.others.end() ? other->expected : result.expected).value;
    if (one.desirability && (mean < one.low.value_or(mean) || mean > one.high.value_or(mean)))
      missed.push_back(quote(one.outcome));
  }
  if (missed.empty()) return std::nullopt;
  return fmt::format(
      "no allowed design was found that is likely to be acceptable in every outcome; this one has "
      "the best prospects, but is expected to miss in {}",
      fmt::join(missed, " and "));
}

/// For the settings that were only ever whole numbers, where the answer has a fraction.
Names step_hints(Variables variables, const Search& search, NumberSpan natural) {
  const auto is_whole = [](double value) { return value == std::floor(value); };
  Names steps;
  for (size_t i = 0; i < variables.size() && !search.candidates; ++i) {
    const Variable& variable = variables[i];
    if (!variable.seen.empty() && std::ranges::all_of(variable.seen, is_whole) &&
        !is_whole(natural[i]) && !is_idle(variables, i, natural) &&
        std::ranges::count(search.steps, variable.name, &Step::name) == 0 &&
        std::ranges::count(search.fixed, variable.name, &Assignment::name) == 0)
      steps.push_back("--step " + quote(variable.name + "=1"));
  }
  if (steps.empty()) return {};
  return {fmt::format("if only whole numbers can be set, as in every past run, add {}",
                      fmt::join(steps, " "))};
}

void add_warnings(const Inquiry& inquiry, const Solver& solver, const Solution& best,
                  Result& result) {
  const OutcomeModel& model = solver.outcome.model();
  std::vector<std::string>& warnings = result.warnings;
  append(warnings, inquiry.checked.warnings);
  append(warnings, distance_warnings(inquiry.state, solver, best.natural, best.inputs.row(0)));
  if (const auto limit = model.apparent_limit;
      limit && model.scale.from_user(*limit) - model.scale.from_user(result.expected.value) >
                   advice_policy.notable_miss) {
    warnings.push_back(fmt::format(
        "{} stops at {} in many runs; if it can go no further, the expected outcome overshoots",
        quote(model.name), *limit));
  }
  if (const WildRun* hit = hit_at(model, best.inputs.row(0));
      hit != nullptr && !is_confirmed(*hit)) {
    warnings.push_back(
        fmt::format("this answer rests on one run, at {}, which is far better than the other runs "
                    "suggest; repeat it, in case it is a mistake",
                    hit->place));
  }
  if (const auto warning = solver.criterion.warning(result.expected)) warnings.push_back(*warning);
  if (const auto warning = unacceptable_warning(result)) warnings.push_back(*warning);
  if (result.chance_of_success.value_or(1) < advice_policy.notable_success) {
    warnings.push_back(
        fmt::format("about {:.0f}% of the runs with this design are expected to fail",
                    100 - (100 * result.chance_of_success.value_or(1))));
  }
  if (!best.exact) warnings.emplace_back(inexact_equation);
  if (!has_intervals(model)) warnings.emplace_back(no_intervals);
}

}  // namespace

Result recommend(const Runtime& runtime, const Model::State& state, const Search& search) {
  Inquiry inquiry = inquiry_of(runtime, state, search, check_search(search, state));
  const CheckedSearch& checked = inquiry.checked;
  std::unique_ptr<Solver> chosen;
  std::vector<Solution> front = {solve(inquiry, chosen)};
  Solver& solver = *chosen;
  check_finite(front[0].natural);
  if (front[0].breach > 0) refuse_limits(inquiry, solver, front[0]);
  if (checked.traded && search.trade_off)
    front = pareto_front(inquiry, solver, front[0], *checked.traded, search.trade_off->goal);
  const Solution& best = front[0];

  Result result = headline(inquiry, solver, best);
  check_finite(std::array{result.expected.value, result.gain.value, result.baseline});
  result.warnings = state.warnings;
  add_warnings(inquiry, solver, best, result);
  if (const auto warning = assumed_end_warning(state, solver, best))
    result.warnings.push_back(*warning);
  result.hints = step_hints(state.encoding.design, search, best.natural);
  result.latitudes = latitudes(inquiry, solver, best, result.gain);
  const std::vector<Edge> stops = edges(checked, solver.minimizer, best);
  for (size_t i = 0; i < stops.size(); ++i)
    result.design[i].edge = is_idle(state.encoding.design, i, best.natural) ? Edge::none : stops[i];

  if (checked.current) {
    Solution current = solution_at(state.encoding.design, *checked.current);
    current.searched = false;
    result.current = compare(inquiry, solver, current, best);
  }
  if (search.alternatives > 0)
    result.alternatives = alternatives(inquiry, solver, best, search.alternatives);
  if (result.alternatives.size() < search.alternatives) {
    result.warnings.push_back(
        fmt::format("the search found only {} of the {} alternatives asked for{}",
                    result.alternatives.size(), search.alternatives,
                    state.usual_success ? ", among designs that are likely to succeed" : ""));
  }
  for (const Solution& one : std::span(front).first(checked.traded ? front.size() : 0))
    result.trade_off.push_back(compare(inquiry, solver, one, best));
  const auto in_doubt = [](const Limit& limit) {
    return limit.chance < advice_policy.doubtful_limit;
  };
  if (!search.chance && has_intervals(state.outcomes[0]) &&
      std::ranges::any_of(result.limits, in_doubt))
    result.attainable_chance = attainable_chance(inquiry);
  if (!checked.adapting.empty()) adapt(inquiry, solver, best, result);
  result.warnings = merged_by_kind(result.warnings);
  return result;
}

}  // namespace sobbo::engine
