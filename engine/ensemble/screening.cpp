#include "engine/ensemble/screening.hpp"

#include <fmt/ranges.h>

#include <algorithm>

#include "engine/ensemble/pilot_fit.hpp"
#include "engine/options/policy.hpp"
#include "engine/problem/measurements.hpp"
#include "engine/support/rows.hpp"
#include "engine/support/text.hpp"

namespace sobbo::engine {
namespace {

/// Scales are chosen on a sample of so many rows, and by fit for so many columns.
constexpr size_t most_compared_rows = 1024;
constexpr size_t most_compared_columns = 12;
constexpr size_t refitting_steps = 6;

Prepared some_rows(const Prepared& all, std::span<const size_t> rows) {
  Prepared some{all.encoding,         all.outcome,          all.scale,
                pick(all.data, rows), pick(all.rows, rows), pick(all.outcomes, rows),
                all.warnings,         all.assumptions};
  if (!all.sides.empty()) some.sides = pick(all.sides, rows);
  if (!all.errors.empty()) some.errors = pick(all.errors, rows);
  return some;
}

Variable& variable_at(Encoding& encoding, size_t column) {
  const size_t designs = encoding.design.size();
  return column < designs ? encoding.design[column] : encoding.context[column - designs];
}

/// Moves a column between its linear and its log scale. A design's inputs come from the table
/// again, since they must be just those that the same design gets later.
void switch_scale(const Table& table, const OpenScale& open, Prepared& prepared, Matrix& inputs) {
  Variable& variable = variable_at(prepared.encoding, open.column);
  const Variable before = variable;
  variable.knee = before.knee > 0 ? 0 : open.log.knee;
  const std::vector<Variable> all = all_columns(prepared.encoding);
  const size_t input = input_count(std::span(all).first(open.column));
  const bool design = open.column < prepared.encoding.design.size();
  const Numbers& cells = table.column(variable.name).values;
  for (size_t row = 0; row < inputs.rows(); ++row) {
    double& cell = inputs.row(row)[input];
    cell = to_input(variable, design ? cells[prepared.rows[row]] : from_input(before, cell));
  }
  clear_idle(prepared.encoding.design, inputs, inputs);
}

/// A leave-one-out log density, with heavy tails so that no row decides.
double log_density(double residual, double variance) {
  return -std::log(variance) / 2 - 3 * std::log1p(residual * residual / variance / 5);
}

double log_score(const Pilot& pilot, const Dataset& data) {
  const auto [means, variances, noises] = pilot.forecast(data);
  double sum = 0;
  for (size_t row = 0; row < means.size(); ++row)
    sum += log_density(data.outcomes[row] - means[row], variances[row] + data.known_variances[row]);
  return sum;
}

/// Tries each open column on its other scale, and returns those that are better there.
std::vector<OpenScale> better_scales(const Table& table, std::vector<OpenScale> open,
                                     Prepared compared, const PilotFit& fit) {
  // Rows on one value seem free of noise, and their densities would decide by luck.
  if (common_value(compared.outcomes)) return {};
  std::ranges::stable_sort(open, {},
                           [](const OpenScale& one) { return std::abs(one.log.spacing_odds); });
  open.resize(std::min(open.size(), most_compared_columns));
  Dataset data = fit.data;
  const auto refitted_score = [&] {
    const auto pilot = fit.pilot->copy();
    for (size_t step = 0; step < refitting_steps; ++step) pilot->step(data, 0.5);
    return log_score(*pilot, data);
  };
  std::optional<double> refitted;
  double plain = open.empty() ? 0 : log_score(*fit.pilot, data);
  std::vector<OpenScale> better;
  for (const OpenScale& one : open) {
    const double odds =
        std::min(screening_policy.spacing_weight * std::abs(one.log.spacing_odds),
                 screening_policy.most_spacing_odds +
                     screening_policy.odds_per_row * static_cast<double>(data.outcomes.size()));
    const auto toggle = [&] { switch_scale(table, one, compared, data.inputs); };
    toggle();
    const double other_plain = log_score(*fit.pilot, data);
    // Most columns are linear and lose at once on a log scale, so those are spared a refit.
    const bool promising =
        other_plain > plain || variable_at(compared.encoding, one.column).knee == 0;
    const double other = promising ? refitted_score() : -HUGE_VAL;
    toggle();
    if (!promising) continue;
    if (!refitted) refitted = refitted_score();
    if (other < *refitted + odds) continue;
    toggle();
    plain = other_plain;
    refitted = other;
    better.push_back(one);
  }
  return better;
}

/// The squared errors in the user's units, over the outcomes' variance, of the half with the better
/// forecasts among the measured rows that some link finds regular. The answer lies among those.
double better_half_error(const Prepared& prepared, const PilotFit& fit,
                         std::span<const PilotFit> all) {
  const auto is_wild = [](size_t row) {
    return [row](const PilotFit& one) { return std::ranges::binary_search(one.wild, row); };
  };
  // To choose the rows by their outcomes would favour forecasts that are too hopeful.
  Numbers ranks(prepared.rows.size());
  for (const PilotFit& one : all) {
    for (double rank = 0; const size_t row : ascending(one.forecasts.means)) ranks[row] += ++rank;
  }
  std::vector<size_t> rows = ascending(ranks);
  std::erase_if(rows, [&](size_t row) {
    return std::ranges::all_of(all, is_wild(row)) ||
           (!prepared.sides.empty() && prepared.sides[row] != 0);
  });
  Numbers residuals;
  for (const size_t row : rows) {
    if (!is_wild(row)(fit)) residuals.push_back(fit.data.outcomes[row] - fit.forecasts.means[row]);
  }
  if (residuals.empty()) return 1;
  const OutcomeScale scale = fit.scale.smeared(residuals);
  double sum = 1e-300;
  for (const size_t row : std::span(rows).first((rows.size() + 1) / 2)) {
    const double error =
        (scale.to_user(fit.forecasts.means[row]) - prepared.outcomes[row]) / all[0].scale.unit(0);
    sum += error * error /
           (1 + known_variance(prepared, all[0].scale, row) / all[0].forecasts.variances[row]);
  }
  return sum;
}

size_t best_link(const Prepared& prepared, std::span<const PilotFit> fits) {
  Numbers costs;
  for (const PilotFit& fit : fits) {
    costs.push_back(static_cast<double>(prepared.rows.size()) / 4 *
                        std::log(better_half_error(prepared, fit, fits)) +
                    (fit.scale.is_linear() ? 0 : screening_policy.link_odds));
  }
  return static_cast<size_t>(std::ranges::min_element(costs) - costs.begin());
}

/// The good runs that are wild only because `chosen` is too short-tailed for the outcome: they are
/// regular under a link that gives the outcomes a higher density in the user's units.
std::vector<size_t> in_long_tail(const Prepared& prepared, const PilotFit& chosen,
                                 std::span<const PilotFit> fits) {
  const auto score = [&](const PilotFit& fit) {
    double sum = 0;
    for (size_t row = 0; row < prepared.rows.size(); ++row) {
      if (std::ranges::binary_search(chosen.wild, row)) continue;
      const double value = fit.scale.from_user(prepared.outcomes[row]);
      sum += log_density(value - fit.forecasts.means[row], fit.forecasts.variances[row]) -
             std::log(fit.scale.unit(value));
    }
    return sum;
  };
  const PilotFit& likeliest = *std::ranges::max_element(fits, {}, score);
  std::vector<size_t> rows = chosen.wild;
  std::erase_if(rows, [&](size_t row) {
    return !is_good(prepared, chosen, row) || std::ranges::binary_search(likeliest.wild, row);
  });
  return rows;
}

void note_scales(const Link& link, Prepared& prepared) {
  Names logs;
  for (const OpenScale& open : prepared.open_scales) {
    const Variable& variable = variable_at(prepared.encoding, open.column);
    if (variable.knee > 0) logs.push_back(quote(variable.name));
  }
  if (link.low && link.high) {
    prepared.assumptions.push_back(fmt::format(
        "{} levels off toward the ends of its range, and is modelled on a logit scale (--scale)",
        quote(prepared.outcome)));
  } else if (link.high) {
    prepared.assumptions.push_back(
        fmt::format("the distance of {} below {:g} is modelled on a log scale (--scale)",
                    quote(prepared.outcome), *link.high));
  } else if (link.low && prepared.links.size() > 1) {
    logs.push_back(quote(prepared.outcome));
  }
  if (logs.empty()) return;
  prepared.assumptions.push_back(fmt::format("{} {} modelled on a log scale (--scale)",
                                             fmt::join(logs, ", "),
                                             logs.size() == 1 ? "is" : "are"));
}

/// Each row's weight is its precision, with the pilot's usual variance added to its own.
void add_weights(const Numbers& variances, Dataset& data) {
  const double usual = variances[ascending(variances)[variances.size() / 2]];
  for (const double known : data.known_variances) data.weights.push_back(1 / (usual + known));
  const double mean = sum_of(data.weights) / static_cast<double>(data.weights.size());
  for (double& weight : data.weights) weight /= mean;
}

/// Under a log link, a noisier run's mean lies farther above its median. Smearing allows for the
/// average noise, and this moves each outcome by half of what its own variance differs from that.
void allow_for_uneven_noise(const Numbers& noises, Prepared& prepared) {
  const double step = prepared.scale.log_step();
  const double usual = sum_of(noises) / static_cast<double>(noises.size());
  for (size_t row = 0; row < noises.size(); ++row)
    prepared.data.outcomes[row] += step * (noises[row] - usual) / 2;
}

/// From all rows but the mistakes, one of which would make a percentage seem unbounded.
void assume_range(const Prepared& all, std::span<const size_t> wild, std::span<const WildRun> runs,
                  Prepared& kept) {
  const auto believed = indices_where(all.rows.size(), [&](size_t row) {
    const auto found = std::ranges::lower_bound(wild, row);
    return found == wild.end() || *found != row ||
           is_hit(runs[static_cast<size_t>(found - wild.begin())]);
  });
  const Numbers sides = all.sides.empty() ? Numbers() : pick(all.sides, believed);
  kept.scale.set_range(
      assumed_range(all.outcome, pick(all.outcomes, believed), sides, kept.assumptions));
}

/// Settles the columns' scales and the link. The fit is on all rows.
PilotFit choose_scales(const Runtime& runtime, const Table& table, Prepared& prepared, bool doubt,
                       std::uint64_t seed) {
  std::vector<size_t> rows = sample(prepared.rows.size(), most_compared_rows);
  std::ranges::sort(rows);
  const Prepared compared = some_rows(prepared, rows);
  const bool whole = rows.size() == prepared.rows.size();
  Link link = prepared.links[0];
  std::vector<size_t> trusted;
  const auto [least, most] = std::ranges::minmax(compared.outcomes);
  if (least < most && (whole || prepared.links.size() > 1 || !prepared.open_scales.empty())) {
    std::vector<PilotFit> fits;
    fits.reserve(prepared.links.size());
    for (const Link& one : prepared.links)
      fits.push_back(fit_pilot(runtime, compared, one, doubt, seed));
    const size_t best = best_link(compared, fits);
    link = prepared.links[best];
    trusted = pick(rows, in_long_tail(compared, fits[best], fits));
    const auto better = better_scales(table, prepared.open_scales, compared, fits[best]);
    for (const OpenScale& one : better) switch_scale(table, one, prepared, prepared.data.inputs);
    note_scales(link, prepared);
    if (whole && better.empty() && trusted.empty()) return std::move(fits[best]);
  }
  return fit_pilot(runtime, prepared, link, doubt, seed, trusted);
}

}  // namespace

Screened screen(const Runtime& runtime, const Table& table, Prepared& prepared, bool doubt,
                std::uint64_t seed) {
  const PilotFit fit = choose_scales(runtime, table, prepared, doubt, seed);
  const auto regular = indices_where(
      prepared.rows.size(), [&](size_t row) { return !std::ranges::binary_search(fit.wild, row); });
  Screened result{
      some_rows(prepared, regular), wild_runs(table, prepared, fit), {}, prepared.rows.size()};
  Prepared& kept = result.prepared;
  kept.scale = fit.scale;
  kept.data.outcomes = pick(fit.data.outcomes, regular);
  for (size_t row = 0; row < kept.sides.size(); ++row) {
    if (kept.sides[row] != 0) kept.outcomes[row] = fit.scale.to_user(kept.data.outcomes[row]);
  }
  if (!kept.errors.empty() || !kept.sides.empty())
    kept.data.known_variances = pick(fit.data.known_variances, regular);
  if (!kept.errors.empty()) add_weights(fit.forecasts.variances, kept.data);
  allow_for_uneven_noise(pick(fit.forecasts.noises, regular), kept);
  append(kept.warnings, wild_warnings(table, prepared, fit, result.wild));

  std::vector<size_t> tested = regular;
  for (size_t k = 0; k < fit.wild.size(); ++k) {
    if (is_good(prepared, fit, fit.wild[k])) tested.push_back(fit.wild[k]);
  }
  if (prepared.open_range) assume_range(prepared, fit.wild, result.wild, kept);
  if (doubt && fit.wild.empty()) result.lone_hit = lone_hit(prepared);
  result.tested = tested_designs({prepared.data.inputs.pick(tested, 0, kept.data.design_inputs),
                                  pick(prepared.data.outcomes, tested), kept.data.design_inputs},
                                 seed);
  return result;
}

}  // namespace sobbo::engine
