#include "engine/advice/appraisal.hpp"

#include <algorithm>
#include <numeric>

#include "engine/advice/requirements.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/rows.hpp"

namespace sobbo::engine {
namespace {

/// What a baseline is worked out on.
constexpr size_t baseline_contexts = 512;
constexpr size_t baseline_pairs = 262'144;

double reach_of(const Estimate& estimate) { return (estimate.high - estimate.low) / 2; }

/// Its interval is that of the mean over the contexts that count.
std::optional<Estimate> risk_of(Forecaster& outcome, const Task& task, const Matrix& design) {
  const Criterion& criterion = task.criterion;
  if (is_plain(criterion)) return std::nullopt;
  const Contexts& all = task.conditions.contexts;
  const Matrix outcomes = outcome.blend().grid(design, all);
  const std::vector<double> share = shares(criterion, outcomes.row(0), all.weights);
  std::vector<size_t> rows = sequence(share.size());
  std::erase_if(rows, [&](size_t k) { return share[k] <= 0; });
  const Estimate mean = outcome.means(design, {{all.inputs.pick(rows), pick(share, rows)},
                                               task.conditions.sample * criterion.tail})[0];
  if (!criterion.target) return mean;
  const double distance =
      std::abs(outcome.scale()) * figure(criterion, outcomes.row(0), all.weights);
  return Estimate{distance, std::max(0.0, distance - reach_of(mean)), distance + reach_of(mean)};
}

/// Whether more of the figure that the user sees is worse.
bool less_is_better(const Forecaster& outcome, const Task& task) {
  return task.criterion.target || outcome.scale() > 0;
}

Estimate flattered(const Inquiry& inquiry, const Estimate& plain) {
  if (!has_process(inquiry.state.ensemble)) return plain;
  const double deviation = (plain.high - plain.low) / (2 * normal_95);
  const double shift =
      std::copysign(deviation * flattery(inquiry.question.system), inquiry.state.encoding.scale);
  return {plain.value, std::min(plain.value, plain.low + shift),
          std::max(plain.value, plain.high + shift)};
}

double baseline_of(Solver& solver) {
  const Task& task = solver.task();
  const Model::State& state = solver.inquiry().state;
  if (is_plain(task.criterion) && !task.conditions.changed) return state.encoding.mean;
  const Contexts contexts =
      thin(task.conditions.contexts,
           task.criterion.risk == Risk::worst ? most_contexts : baseline_contexts, 0);
  const auto [designs, runs] =
      thin({state.tested.inputs, state.tested.runs}, baseline_pairs / contexts.weights.size(), 0);
  const double mean =
      dot(solver.figures(designs, contexts), runs) / std::accumulate(runs.begin(), runs.end(), 0.0);
  return task.criterion.target ? std::abs(state.encoding.scale) * mean
                               : to_outcome(state.encoding, mean);
}

}  // namespace

Comparison appraise(Inquiry& inquiry, const Task& task, const Solution& design) {
  Forecaster& main = inquiry.outcomes[0];
  Comparison result{.design = to_settings(inquiry.state.encoding.design, design.plain),
                    .expected = main.means(design.inputs, task.conditions)[0],
                    .risk = risk_of(main, task, design.inputs),
                    .others = other_means(inquiry.outcomes, design.inputs, task.conditions)[0],
                    .candidate = design.candidate};
  if (!std::isfinite(result.expected.value)) fail("the model gives no finite value at a design");
  for (const OutcomeLimit& limit : task.limits) {
    const Estimate& mean =
        limit.outcome == 0 ? result.expected : result.others[limit.outcome - 1].expected;
    result.limits.push_back(
        {inquiry.outcomes[limit.outcome].name(), limit.upper, limit.value,
         chance_of(limit, mean, design.searched ? flattery(inquiry.question.system) : 0)});
  }
  return result;
}

Comparison compare(Inquiry& inquiry, const Task& task, const Solution& design,
                   const Solution& reference) {
  Comparison result = appraise(inquiry, task, design);
  Forecaster& main = inquiry.outcomes[0];
  const auto other = risk_of(main, task, reference.inputs);
  if (design.plain == reference.plain) {
    result.loss = {0, 0, 0};
  } else if (result.risk && other) {
    // Other contexts count for each, so their errors are taken to be independent.
    const double loss = (less_is_better(main, task) ? 1 : -1) * (result.risk->value - other->value);
    const double reach = std::hypot(reach_of(*result.risk), reach_of(*other));
    result.loss = {loss, loss - reach, loss + reach};
  } else {
    Matrix pair = reference.inputs;
    pair.append(design.inputs.row(0));
    result.loss = main.loss(pair, task.conditions);
  }
  return result;
}

Result headline(Solver& solver, const Solution& best) {
  Inquiry& inquiry = solver.inquiry();
  const Model::State& state = inquiry.state;
  Comparison own = appraise(inquiry, solver.task(), best);
  Result result{.design = std::move(own.design),
                .expected = own.expected,
                .summary = state.summary,
                .baseline = baseline_of(solver),
                .risk = own.risk,
                .others = std::move(own.others),
                .limits = std::move(own.limits),
                .candidate = own.candidate};
  Estimate& score = result.risk ? *result.risk : result.expected;
  if (!solver.task().criterion.target) {
    score = flattered(inquiry, score);
    if (!state.ensemble.shows_signal) {
      // The design may do nothing at all, and the past runs' average has its own error.
      const double useless =
          result.baseline +
          state.encoding.scale *
              (normal_95 / std::sqrt(static_cast<double>(state.summary.rows_used)));
      score = {score.value, std::min(score.low, useless), std::max(score.high, useless)};
    }
  }
  const double base = result.baseline;
  result.gain = less_is_better(inquiry.outcomes[0], solver.task())
                    ? Estimate{base - score.value, base - score.high, base - score.low}
                    : Estimate{score.value - base, score.low - base, score.high - base};
  return result;
}

}  // namespace sobbo::engine
