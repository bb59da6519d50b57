// Model::optimize: all the parts of an answer, and its warnings.
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "engine/advice/adapt.hpp"
#include "engine/advice/alternatives.hpp"
#include "engine/advice/appraisal.hpp"
#include "engine/advice/edges.hpp"
#include "engine/advice/latitude.hpp"
#include "engine/advice/trade_off.hpp"
#include "engine/problem/cells.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"
#include "engine/table/number.hpp"

namespace sobbo {
namespace engine {
namespace {

/// A tenth of a range, in the engine's units.
constexpr double far_from_data = 0.2;
/// In the outcome's standard deviations: an overshoot or a miss that is worth a word.
constexpr double past_limit = 0.01;

Task main_task(const Inquiry& inquiry) {
  const Search& search = inquiry.search;
  Criterion criterion{search.risk, search.risk == Risk::cvar ? 1 - search.risk_level : 1};
  if (search.target) criterion.target = inquiry.outcomes[0].inside(*search.target);
  return {0, criterion, inquiry.question.limits, inquiry.question.conditions};
}

void check_finite(std::span<const double> numbers) {
  if (std::ranges::all_of(numbers, [](double number) { return std::isfinite(number); })) return;
  fail(
      "the model's estimates are not finite, so there is no answer; if training diverged, try a "
      "lower learning rate");
}

[[noreturn]] void refuse_limits(Inquiry& inquiry, const Task& task, const Solution& nearest) {
  const Comparison figures = appraise(inquiry, task, nearest);
  std::vector<std::string> wanted;
  std::vector<std::string> reached;
  for (size_t k = 0; k < task.limits.size(); ++k) {
    const size_t index = task.limits[k].outcome;
    const Limit& limit = figures.limits[k];
    const Estimate& mean = index == 0 ? figures.expected : figures.others[index - 1].expected;
    const double grain = std::min(std::abs(mean.value - limit.value),
                                  std::abs(inquiry.outcomes[index].scale()) / 10) /
                         10;
    wanted.push_back(
        fmt::format("{} {} {}", quote(limit.outcome), limit.upper ? "<=" : ">=", limit.value));
    reached.push_back(fmt::format("{} = {}", quote(limit.outcome), round_to(mean.value, grain)));
    if (inquiry.search.chance)
      reached.back() += fmt::format(" (a {}% chance)", std::floor(100 * limit.chance));
  }
  const auto chance = inquiry.search.chance;
  refuse("no allowed design {} {}; the nearest that was found has a mean of {}",
         chance ? fmt::format("has a {:g}% chance to keep", 100 * *chance) : "is expected to keep",
         fmt::join(wanted, " and "), fmt::join(reached, " and "));
}

std::vector<std::string> distance_warnings(std::span<const Variable> variables,
                                           const Region& region, std::span<const double> plain,
                                           std::span<const double> inputs) {
  std::vector<std::string> warnings;
  for (size_t i = 0; i < variables.size(); ++i) {
    if (auto warning = range_warning(variables[i], plain[i]))
      warnings.push_back(std::move(*warning));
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

void add_warnings(const Solver& solver, const Solution& best, Result& result) {
  const Inquiry& inquiry = solver.inquiry();
  const Encoding& encoding = inquiry.state.encoding;
  std::vector<std::string>& warnings = result.warnings = inquiry.state.warnings;
  std::ranges::copy(inquiry.question.warnings, std::back_inserter(warnings));
  std::ranges::move(
      distance_warnings(encoding.design, solver.region(), best.plain, best.inputs.row(0)),
      std::back_inserter(warnings));
  if (const auto limit = inquiry.state.apparent_limit;
      limit && (*limit - result.expected.value) / encoding.scale > past_limit) {
    warnings.push_back(fmt::format(
        "{} stops at {} in many runs; if it can go no further, the expected outcome overshoots",
        quote(encoding.outcome), *limit));
  }
  if (const auto target = inquiry.search.target; target && inquiry.search.risk == Risk::mean) {
    const double miss = std::abs(*target - result.expected.value);
    const double reach = (result.expected.high - result.expected.low) / 2;
    if (miss > std::max(past_limit * std::abs(encoding.scale), std::isfinite(reach) ? reach : 0)) {
      warnings.push_back(fmt::format(
          "no allowed design was found that reaches the target {}; this one comes nearest",
          *target));
    }
  }
  if (!best.exact) {
    warnings.emplace_back(
        "an equation has no solution in decimals, so it holds only to the last digit shown");
  }
  if (!has_process(inquiry.state.ensemble)) warnings.emplace_back(no_intervals);
}

}  // namespace

Result recommend(const Runtime& runtime, const Model::State& state, const Search& search) {
  Inquiry inquiry{runtime, state, search, pose(search, state), forecasters(runtime, state)};
  const Question& question = inquiry.question;
  Solver solver(inquiry, main_task(inquiry));
  const Solution best = solver.best();
  check_finite(best.plain);
  if (best.breach > 0) refuse_limits(inquiry, solver.task(), best);

  Result result = headline(solver, best);
  check_finite(std::array{result.expected.value, result.gain.value, result.baseline});
  add_warnings(solver, best, result);
  result.latitudes = latitudes(solver, best, result.gain);
  const std::vector<Edge> stops = edges(solver, best);
  for (size_t i = 0; i < stops.size(); ++i) result.design[i].edge = stops[i];

  if (question.current) {
    Solution current = solution_at(state.encoding.design, *question.current);
    current.searched = false;
    result.current = compare(inquiry, solver.task(), current, best);
  }
  if (search.alternatives > 0)
    result.alternatives = alternatives(solver, best, search.alternatives);
  if (result.alternatives.size() < search.alternatives) {
    result.warnings.push_back(
        fmt::format("the search found only {} of the {} alternatives asked for",
                    result.alternatives.size(), search.alternatives));
  }
  if (question.traded && search.trade_off)
    result.trade_off = trade_off(solver, best, *question.traded, search.trade_off->goal);
  if (!question.adapting.empty()) adapt(solver, best, result);
  return result;
}

}  // namespace engine

Result Model::optimize() const { return optimize(state_->search); }

Result Model::optimize(const Search& search, const Run& run) const {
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
