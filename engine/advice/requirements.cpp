#include "engine/advice/requirements.hpp"

#include <numbers>

#include "engine/support/fail.hpp"

namespace sobbo::engine {
namespace {

double normal_below(double score) { return std::erfc(-score / std::numbers::sqrt2) / 2; }

/// For a chance of at least a half. It errs high.
double normal_score(double chance) {
  double low = 0;
  double high = 9;
  for (int halving = 0; halving < 50; ++halving) {
    const double middle = (low + high) / 2;
    (normal_below(middle) < chance ? low : high) = middle;
  }
  return high;
}

Requirement requirement_of(Forecaster& outcome, const OutcomeLimit& limit, double sample,
                           double flattered_by) {
  const double sign = limit.upper == (outcome.scale() > 0) ? 1 : -1;
  Requirement result{&outcome.blend(), sign, sign * outcome.inside(limit.value)};
  if (!limit.chance) return result;
  if (!has_process(outcome.ensemble()))
    refuse("a limit's chance needs intervals, but {}", no_intervals);
  const double score = (limit.upper ? 1 : -1) * (normal_score(*limit.chance) + flattered_by);
  result.guarded = [&outcome, sign, score, sample](const Matrix& designs,
                                                   const Contexts& contexts) {
    std::vector<double> values;
    for (const Estimate& mean : outcome.means(designs, {contexts, sample}))
      values.push_back(sign *
                       outcome.inside(mean.value + score * deviation_toward(mean, score > 0)));
    return values;
  };
  return result;
}

}  // namespace

std::vector<Requirement> requirements_of(Inquiry& inquiry, const Task& task) {
  std::vector<Requirement> all;
  all.reserve(task.limits.size() + 1);
  for (const OutcomeLimit& limit : task.limits)
    all.push_back(requirement_of(inquiry.outcomes[limit.outcome], limit, task.conditions.sample,
                                 flattery(inquiry.question.system)));
  if (task.criterion.target && task.criterion.risk == Risk::mean)
    all.push_back({&inquiry.outcomes[task.outcome].blend(), 1, *task.criterion.target, true});
  return all;
}

double chance_of(const OutcomeLimit& limit, const Estimate& mean, double flattered_by) {
  if (!std::isfinite(mean.low)) return 0.5;
  const double room = limit.upper ? limit.value - mean.value : mean.value - limit.value;
  const double score = room == 0 ? 0 : room / deviation_toward(mean, limit.value > mean.value);
  return normal_below(score - flattered_by);
}

}  // namespace sobbo::engine
