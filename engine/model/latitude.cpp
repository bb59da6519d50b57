#include "engine/model/latitude.hpp"

#include <algorithm>
#include <cmath>

#include "engine/search/region.hpp"
#include "engine/support/rows.hpp"
#include "engine/table/number.hpp"

namespace sobbo::engine {
namespace {

/// A loss of this share of the gain is no loss.
constexpr double negligible = 0.05;
/// Values tried on each side of the recommended one.
constexpr size_t steps_aside = 12;
constexpr size_t most_contexts = 32;

/// One setting's values, the recommended one first, and how each compares with that.
struct Profile {
  std::vector<double> values;
  std::vector<double> losses;
  std::vector<double> excess;  ///< of the loss over what is about as good
};

/// Then come the other levels, or steps down to the range's end and steps up. These start small.
std::vector<double> values_to_try(const Variable& variable, const Bound& range, double best) {
  std::vector<double> values = {best};
  for (size_t level = 0; level < variable.levels.size(); ++level) {
    if (static_cast<double>(level) != best) values.push_back(static_cast<double>(level));
  }
  if (is_category(variable)) return values;
  for (const double end : {range.low, range.high}) {
    for (size_t step = 1; step < steps_aside; ++step) {
      const double share = std::pow(static_cast<double>(step) / steps_aside, 2);
      values.push_back(from_input(
          variable, std::lerp(to_input(variable, best), to_input(variable, end), share)));
    }
    values.push_back(end);
  }
  return values;
}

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

Latitude summarise(const Variable& variable, const Profile& profile) {
  const auto [least, most] = std::ranges::minmax(profile.losses);
  Latitude latitude{.effect = most - least};
  if (!is_category(variable)) {
    latitude.low = last_good(variable, profile, 1);
    latitude.high = last_good(variable, profile, 1 + steps_aside);
    return latitude;
  }
  for (const size_t k : ascending(profile.losses)) {
    if (profile.excess[k] > 0) continue;
    latitude.levels.insert(k == 0 ? latitude.levels.begin() : latitude.levels.end(),
                           variable.levels[static_cast<size_t>(profile.values[k])]);
  }
  return latitude;
}

}  // namespace

std::vector<Latitude> latitudes(const Runtime& runtime, const Model::State& state, Blend& blend,
                                std::span<const Bound> bounds, std::span<const double> plain,
                                const Result& result) {
  const std::vector<Variable>& variables = state.encoding.design;
  const double scale = std::abs(state.encoding.scale);
  const Contexts contexts = thin(state.contexts, most_contexts, 0);
  // Where the model knows little, that must not pass for being as good.
  const double most_doubt = (result.gain.high - result.gain.low) / 2;
  std::vector<Latitude> all;
  double total = 0;
  for (size_t i = 0; i < variables.size(); ++i) {
    runtime.report("Searching", i, variables.size());
    const Variable& variable = variables[i];
    if (input_count(variable) == 0) {
      all.push_back(is_category(variable) ? Latitude{.levels = variable.levels}
                                          : Latitude{.low = plain[i], .high = plain[i]});
      continue;
    }
    const Bound range = range_of(bounds, variable);
    Profile profile{values_to_try(variable, range, plain[i]), {}, {}};
    Matrix designs(profile.values.size(), input_count(variables));
    std::vector<double> moved(plain.begin(), plain.end());
    for (size_t k = 0; k < designs.rows(); ++k) {
      moved[i] = profile.values[k];
      encode(variables, moved, designs.row(k));
    }
    const std::vector<double> means = blend.mean_values(designs, contexts);
    const std::vector<double> variances =
        blend.posterior() != nullptr
            ? blend.posterior()->difference_variances(designs, state.contexts)
            : std::vector<double>(means.size());
    for (size_t k = 0; k < means.size(); ++k) {
      profile.losses.push_back(scale * (means[k] - means[0]));
      profile.excess.push_back(profile.losses[k] - negligible * std::abs(result.gain.value) -
                               std::min(scale * std::sqrt(variances[k]), most_doubt));
    }
    total += all.emplace_back(summarise(variable, profile)).effect;
  }
  for (Latitude& latitude : all) latitude.importance = total > 0 ? latitude.effect / total : 0;
  return all;
}

}  // namespace sobbo::engine
