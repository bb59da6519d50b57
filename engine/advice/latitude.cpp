#include "engine/advice/latitude.hpp"

#include <algorithm>
#include <cmath>

#include "engine/rules/mover.hpp"
#include "engine/support/rows.hpp"
#include "engine/table/number.hpp"

namespace sobbo::engine {
namespace {

/// A loss of this share of the gain is no loss.
constexpr double negligible = 0.05;
/// Values tried on each side of the recommended one.
constexpr size_t steps_aside = 12;
constexpr size_t mean_contexts = 32;

/// One setting's values, the recommended one first, and how each compares with that.
struct Profile {
  std::vector<double> values;
  std::vector<double> losses;
  std::vector<double> excess;  ///< of the loss over what is about as good
};

/// `value` with few digits, and no farther from `best`.
double shortened(const Variable& variable, double best, double value) {
  const double grain = std::min(std::abs(value - best) / 10, unit(variable, value) / 50);
  const double rounded = round_to(value, grain);
  if (std::abs(rounded - best) <= std::abs(value - best)) return rounded;
  const double last_digit = std::pow(10, std::floor(std::log10(grain)));
  return round_to(rounded + std::copysign(last_digit, best - value), grain);
}

/// The last value that is about as good, along the steps from `first`.
double last_good(const Variable& variable, const Profile& profile, size_t first) {
  const auto& [values, losses, excess] = profile;
  for (size_t step = first, before = 0; step < first + steps_aside; before = step++) {
    if (excess[step] <= 0) continue;
    const double share = excess[before] / (excess[before] - excess[step]);
    return shortened(variable, values[0], std::lerp(values[before], values[step], share));
  }
  return shortened(variable, values[0], values[first + steps_aside - 1]);
}

Latitude summarise(const Variable& variable, const Domain& domain, const Profile& profile) {
  const auto [least, most] = std::ranges::minmax(profile.losses);
  Latitude latitude{.effect = most - least};
  if (!is_category(variable)) {
    const double best = profile.values[0];
    latitude.low = allowed_from(domain, last_good(variable, profile, 1), 1).value_or(best);
    latitude.high =
        allowed_from(domain, last_good(variable, profile, 1 + steps_aside), -1).value_or(best);
    return latitude;
  }
  for (const size_t k : ascending(profile.losses)) {
    if (profile.excess[k] > 0) continue;
    latitude.levels.insert(k == 0 ? latitude.levels.begin() : latitude.levels.end(),
                           variable.levels[static_cast<size_t>(profile.values[k])]);
  }
  return latitude;
}

Profile profile_of(Solver& solver, const Solution& best, const Estimate& gain, size_t moved) {
  Inquiry& inquiry = solver.inquiry();
  const System& system = inquiry.question.system;
  const Task& task = solver.task();
  Profile profile;
  Matrix designs(0, best.inputs.cols());
  for (const std::vector<double>& design : designs_along(system, best.plain, moved, steps_aside)) {
    profile.values.push_back(design[moved]);
    designs.append(solution_at(system.variables, design).inputs.row(0));
  }
  const Contexts& all = task.conditions.contexts;
  const std::vector<double> figures = solver.figures(
      designs, is_plain(task.criterion) ? thin(all, mean_contexts, 0) : solver.few_contexts());
  gp::Posterior* const posterior = inquiry.outcomes[0].blend().posterior();
  const std::vector<double> variances = posterior != nullptr
                                            ? posterior->difference_variances(designs, all)
                                            : std::vector<double>(figures.size());
  const std::vector<double> breaches = solver.breaches(designs);
  const double scale = std::abs(inquiry.state.encoding.scale);
  // Where the model knows little, that must not pass for being as good.
  const double most_doubt = (gain.high - gain.low) / 2;
  for (size_t k = 0; k < figures.size(); ++k) {
    profile.losses.push_back(scale * (figures[k] - figures[0]));
    const double excess = profile.losses[k] - negligible * std::abs(gain.value) -
                          std::min(scale * std::sqrt(variances[k]), most_doubt);
    profile.excess.push_back(k > 0 && breaches[k] > 0 ? HUGE_VAL : excess);
  }
  return profile;
}

}  // namespace

std::vector<Latitude> latitudes(Solver& solver, const Solution& best, const Estimate& gain) {
  const System& system = solver.inquiry().question.system;
  std::vector<Latitude> all;
  double total = 0;
  for (size_t i = 0; i < best.plain.size(); ++i) {
    solver.inquiry().runtime.report("Searching", i, best.plain.size());
    const Variable& variable = system.variables[i];
    const double value = best.plain[i];
    if (!is_single(system.domains[i])) {
      all.push_back(summarise(variable, system.domains[i], profile_of(solver, best, gain, i)));
    } else if (is_category(variable)) {
      all.push_back({.levels = {variable.levels[static_cast<size_t>(value)]}});
    } else {
      all.push_back({.low = value, .high = value});
    }
    total += all.back().effect;
  }
  for (Latitude& latitude : all) latitude.importance = total > 0 ? latitude.effect / total : 0;
  return all;
}

}  // namespace sobbo::engine
