// Model::explain
#include <algorithm>
#include <cmath>

#include "engine/advice/parts.hpp"
#include "engine/constraints/checked_search.hpp"
#include "engine/constraints/feasible_set.hpp"
#include "engine/ensemble/own_effects.hpp"
#include "engine/ensemble/predictive.hpp"
#include "engine/problem/cells.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/rows.hpp"

namespace sobbo::engine {
namespace {

constexpr std::string_view stage = "Drawing the report";
constexpr size_t most_effects = 12;
constexpr size_t steps_aside = 20;
constexpr size_t effect_contexts = 128;
constexpr size_t surface_contexts = 32;
constexpr size_t plotted_contexts = 200;
/// Values along a side of the surface: between two numbers, and with a category.
constexpr size_t fine_side = 33;
constexpr size_t coarse_side = 7;
constexpr size_t most_levels = 24;

using Designs = std::vector<Numbers>;

Coordinates values_of(const Variable& variable, NumberSpan natural) {
  Coordinates values{.name = variable.name};
  for (const double value : natural) {
    if (is_category(variable)) {
      values.labels.push_back(variable.levels[static_cast<size_t>(value)]);
    } else {
      values.numbers.push_back(value);
    }
  }
  return values;
}

std::vector<Coordinates> columns_of(Variables variables, const Matrix& inputs) {
  Designs columns(variables.size());
  for (size_t row = 0; row < inputs.rows(); ++row) {
    const Numbers natural = decode(variables, inputs.row(row));
    for (size_t i = 0; i < natural.size(); ++i) columns[i].push_back(natural[i]);
  }
  std::vector<Coordinates> all(variables.size());
  std::ranges::transform(variables, columns, all.begin(), values_of);
  return all;
}

Numbers natural_of(Variables variables, const Result& result) {
  const auto mismatch = [] { refuse("the result to explain is not from this model"); };
  if (result.design.size() != variables.size() || result.latitudes.size() != variables.size())
    mismatch();
  Numbers natural;
  for (const Setting& setting : result.design) {
    const Variable& variable = variables[natural.size()];
    std::optional<double> value;
    if (const auto* label = std::get_if<std::string>(&setting.value)) {
      value = find_level(variable, *label);
    } else if (!variable.idle_levels.empty() && std::isnan(std::get<double>(setting.value))) {
      value = is_category(variable) ? 0 : std::midpoint(variable.low, variable.high);
    } else if (!is_category(variable)) {
      value = std::get<double>(setting.value);
    }
    if (!value || setting.name != variable.name) mismatch();
    natural.push_back(value.value_or(0));
  }
  return natural;
}

/// With no steps or lists of numbers, so that curves are smooth.
FeasibleSet relaxed(FeasibleSet feasible) {
  for (size_t i = 0; i < feasible.domains.size(); ++i) {
    Domain& domain = feasible.domains[i];
    if (!is_category(feasible.variables[i])) domain = {domain.low, domain.high};
  }
  return feasible;
}

class Explainer {
 public:
  Explainer(const Runtime& runtime, const Model::State& state, const Search& search,
            const Result& result)
      : runtime_(runtime),
        state_(state),
        result_(result),
        checked_(check_search(search, state)),
        feasible_(relaxed(checked_.feasible)),
        best_(natural_of(feasible_.variables, result)),
        outcome_(runtime, state, 0) {}

  Explanation explain() {
    const OutcomeModel& model = outcome_.model();
    Explanation all = model.plots;
    all.across = across();
    const std::vector<Coordinates> past = columns_of(
        feasible_.variables, all.past_outcomes.empty() ? some_tested() : model.plotted_designs);
    const std::vector<size_t> settings = by_importance();
    for (const size_t setting : settings) {
      runtime_.report(stage, all.effects.size(), settings.size());
      all.effects.push_back(effect(setting));
      all.effects.back().past = past[setting];
    }
    if (settings.size() > 1) all.surface = surface(all.effects[1], all.effects[0]);
    return all;
  }

 private:
  [[nodiscard]] Matrix inputs_of(const Designs& designs) const {
    Matrix natural(0, best_.size());
    for (const Numbers& design : designs) natural.append(design);
    return encoded(feasible_.variables, natural);
  }

  /// For a curve, on which a tested design's own effect would be a spike of no width.
  [[nodiscard]] Matrix smooth_inputs(const Designs& designs) const {
    return off_tested(inputs_of(designs), feasible_.variables);
  }

  [[nodiscard]] Matrix some_tested() const {
    const Matrix& tested = state_.tested.inputs;
    return tested.pick(sample(tested.rows(), most_plotted_runs));
  }

  [[nodiscard]] std::vector<size_t> by_importance() const {
    Numbers effects(best_.size());
    std::ranges::transform(result_.latitudes, effects.begin(),
                           [](const Latitude& latitude) { return -latitude.effect; });
    std::vector<size_t> order = ascending(effects);
    std::erase_if(order, [&](size_t i) { return effects[i] == 0; });
    order.resize(std::min(order.size(), most_effects));
    return order;
  }

  // The means are over a sample of the contexts, and are shifted to meet the result's own.
  Effect effect(size_t setting) {
    const Variable& variable = feasible_.variables[setting];
    const Designs designs = designs_along(feasible_, best_, setting, steps_aside);
    Conditions few = checked_.conditions;
    few.contexts = thin(few.contexts, effect_contexts, 0);
    const std::vector<Marginal> means = outcome_.means(smooth_inputs(designs), few);
    const double shift = at_best_ - means[0].estimate;

    Numbers keys(designs.size());
    for (size_t k = 0; k < keys.size(); ++k) {
      const double rank = k == 0 ? -HUGE_VAL : means[k].estimate;
      keys[k] = is_category(variable) ? rank : designs[k][setting];
    }
    Effect effect{.setting = setting};
    Numbers natural;
    for (const size_t k : ascending(keys)) {
      if (std::ranges::count(natural, designs[k][setting]) > 0) continue;
      if (is_category(variable) && natural.size() == most_levels) break;
      natural.push_back(designs[k][setting]);
      const auto [estimate, mean, variance] = means[k];
      effect.expected.push_back(outcome_.interval({estimate + shift, mean + shift, variance}));
    }
    effect.values = values_of(variable, natural);
    return effect;
  }

  [[nodiscard]] Numbers side(const Effect& effect, size_t count) const {
    const Variable& variable = feasible_.variables[effect.setting];
    Numbers natural;
    natural.reserve(count);
    for (const std::string& label : effect.values.labels)
      natural.push_back(find_level(variable, label).value_or(0));
    if (is_category(variable)) return natural;
    const Domain& domain = feasible_.domains[effect.setting];
    for (size_t k = 0; k < count; ++k) {
      const double share = static_cast<double>(k) / static_cast<double>(count - 1);
      natural.push_back(from_input(variable, std::lerp(to_input(variable, domain.low),
                                                       to_input(variable, domain.high), share)));
    }
    natural.front() = domain.low;
    natural.back() = domain.high;
    // In a table, the recommended value has a cell of its own.
    if (count == coarse_side) {
      const double best = best_[effect.setting];
      *std::ranges::min_element(natural, {}, [&](double at) { return std::abs(at - best); }) = best;
    }
    return natural;
  }

  Surface surface(const Effect& down, const Effect& along) {
    const bool numbers = down.values.labels.empty() && along.values.labels.empty();
    const Numbers rows = side(down, numbers ? fine_side : coarse_side);
    const Numbers columns = side(along, numbers ? fine_side : coarse_side);
    Surface surface{values_of(feasible_.variables[down.setting], rows),
                    values_of(feasible_.variables[along.setting], columns)};
    const Mover mover(feasible_, best_, {down.setting, along.setting});
    const Contexts few = thin(checked_.conditions.contexts, surface_contexts, 0);
    const double shift = at_best_ - outcome_.mean_values(smooth_inputs({best_}), few)[0];
    for (size_t row = 0; row < rows.size(); ++row) {
      runtime_.report(stage, row, rows.size());
      Designs designs;
      std::vector<bool> allowed;
      for (const double column : columns) {
        const auto design = mover.at(std::array{rows[row], column});
        allowed.push_back(design.has_value());
        designs.push_back(design.value_or(best_));
      }
      const Numbers means = outcome_.mean_values(smooth_inputs(designs), few);
      for (size_t k = 0; k < means.size(); ++k) {
        surface.expected.push_back(allowed[k] ? outcome_.scale().to_user(means[k] + shift)
                                              : std::nan(""));
      }
    }
    return surface;
  }

  /// Of the tenth of the tested designs whose mean is nearest the average run, the most central.
  Numbers typical() {
    const Matrix tested = some_tested();
    Numbers gaps = outcome_.mean_values(tested, thin(state_.contexts, surface_contexts, 0));
    const double average = outcome_.scale().from_user(outcome_.model().summary.average_outcome);
    for (double& gap : gaps) gap = std::abs(gap - average);
    std::vector<size_t> rows = ascending(gaps);
    rows.resize(1 + (rows.size() / 10));
    const auto remoteness = [&](size_t row) {
      double sum = 0;
      for (size_t other = 0; other < tested.rows(); ++other) {
        for (size_t col = 0; col < tested.cols(); ++col)
          sum += std::pow(tested.row(row)[col] - tested.row(other)[col], 2);
      }
      return sum;
    };
    return recover(feasible_.variables, tested.row(std::ranges::min(rows, {}, remoteness)));
  }

  AcrossContexts across() {
    const Numbers other = checked_.current ? *checked_.current : typical();
    const Contexts few = thin(checked_.conditions.contexts, plotted_contexts, 0);
    Matrix outcomes = outcome_.grid(inputs_of({best_, other}), few);
    for (double& value : outcomes.values()) value = outcome_.scale().to_user(value);
    return {columns_of(state_.encoding.context, few.inputs), few.weights, copy_row(outcomes, 0),
            copy_row(outcomes, 1), to_settings(feasible_.variables, other)};
  }

  const Runtime& runtime_;
  const Model::State& state_;
  const Result& result_;
  CheckedSearch checked_;
  FeasibleSet feasible_;
  Numbers best_;
  Predictive outcome_;
  double at_best_ = outcome_.mean_values(inputs_of({best_}), checked_.conditions.contexts)[0];
};

}  // namespace

Explanation explain(const Runtime& runtime, const Model::State& state, const Search& search,
                    const Result& result) {
  return Explainer(runtime, state, search, result).explain();
}

}  // namespace sobbo::engine
