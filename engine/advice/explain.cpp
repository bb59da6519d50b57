// Model::explain
#include <algorithm>
#include <cmath>

#include "engine/advice/inquiry.hpp"
#include "engine/problem/cells.hpp"
#include "engine/rules/mover.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/rows.hpp"

namespace sobbo {
namespace engine {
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

using Designs = std::vector<std::vector<double>>;

Coordinates values_of(const Variable& variable, std::span<const double> plain) {
  Coordinates values{.name = variable.name};
  for (const double value : plain) {
    if (is_category(variable)) {
      values.labels.push_back(variable.levels[static_cast<size_t>(value)]);
    } else {
      values.numbers.push_back(value);
    }
  }
  return values;
}

std::vector<Coordinates> columns_of(std::span<const Variable> variables, const Matrix& inputs) {
  Designs columns(variables.size());
  for (size_t row = 0; row < inputs.rows(); ++row) {
    const std::vector<double> plain = decode(variables, inputs.row(row));
    for (size_t i = 0; i < plain.size(); ++i) columns[i].push_back(plain[i]);
  }
  std::vector<Coordinates> all(variables.size());
  std::ranges::transform(variables, columns, all.begin(), values_of);
  return all;
}

std::vector<double> plain_of(std::span<const Variable> variables, const Result& result) {
  const auto mismatch = [] { refuse("the result to explain is not from this model"); };
  if (result.design.size() != variables.size() || result.latitudes.size() != variables.size())
    mismatch();
  std::vector<double> plain;
  for (const Setting& setting : result.design) {
    const Variable& variable = variables[plain.size()];
    std::optional<double> value;
    if (const auto* label = std::get_if<std::string>(&setting.value)) {
      value = find_level(variable, *label);
    } else if (!is_category(variable)) {
      value = std::get<double>(setting.value);
    }
    if (!value || setting.name != variable.name) mismatch();
    plain.push_back(value.value_or(0));
  }
  return plain;
}

/// With no steps or lists of numbers, so that curves are smooth.
System relaxed(System system) {
  for (size_t i = 0; i < system.domains.size(); ++i) {
    Domain& domain = system.domains[i];
    if (!is_category(system.variables[i])) domain = {domain.low, domain.high};
  }
  return system;
}

class Explainer {
 public:
  Explainer(const Runtime& runtime, const Model::State& state, const Search& search,
            const Result& result)
      : runtime_(runtime),
        state_(state),
        result_(result),
        question_(pose(search, state)),
        system_(relaxed(question_.system)),
        best_(plain_of(system_.variables, result)),
        outcome_(runtime, state, 0) {}

  Explanation explain() {
    const Evidence& evidence = state_.evidence;
    Explanation all{.across = across(),
                    .past_outcomes = evidence.outcomes,
                    .held_out = evidence.held_out,
                    .forecasts = evidence.forecasts,
                    .curves = evidence.curves};
    const std::vector<Coordinates> past =
        columns_of(system_.variables, evidence.outcomes.empty() ? some_tested() : evidence.designs);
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
    Matrix inputs(designs.size(), input_count(system_.variables));
    for (size_t row = 0; row < designs.size(); ++row)
      encode(system_.variables, designs[row], inputs.row(row));
    return inputs;
  }

  [[nodiscard]] Matrix some_tested() const {
    const Matrix& tested = state_.tested.inputs;
    return tested.pick(sample(tested.rows(), most_plotted_runs));
  }

  [[nodiscard]] std::vector<size_t> by_importance() const {
    std::vector<double> effects(best_.size());
    std::ranges::transform(result_.latitudes, effects.begin(),
                           [](const Latitude& latitude) { return -latitude.effect; });
    std::vector<size_t> order = ascending(effects);
    std::erase_if(order, [&](size_t i) { return effects[i] == 0; });
    order.resize(std::min(order.size(), most_effects));
    return order;
  }

  // The means are over a sample of the contexts, and are shifted to meet the result's own.
  Effect effect(size_t setting) {
    const Variable& variable = system_.variables[setting];
    const Designs designs = designs_along(system_, best_, setting, steps_aside);
    Conditions few = question_.conditions;
    few.contexts = thin(few.contexts, effect_contexts, 0);
    const std::vector<Estimate> means = outcome_.means(inputs_of(designs), few);
    const double shift = result_.expected.value - means[0].value;

    std::vector<double> keys(designs.size());
    for (size_t k = 0; k < keys.size(); ++k) {
      const double rank = k == 0 ? -HUGE_VAL : outcome_.inside(means[k].value);
      keys[k] = is_category(variable) ? rank : designs[k][setting];
    }
    Effect effect{.setting = setting};
    std::vector<double> plain;
    for (const size_t k : ascending(keys)) {
      if (std::ranges::count(plain, designs[k][setting]) > 0) continue;
      if (is_category(variable) && plain.size() == most_levels) break;
      plain.push_back(designs[k][setting]);
      const auto [value, low, high] = means[k];
      effect.expected.push_back({value + shift, low + shift, high + shift});
    }
    effect.values = values_of(variable, plain);
    return effect;
  }

  [[nodiscard]] std::vector<double> side(const Effect& effect, size_t count) const {
    const Variable& variable = system_.variables[effect.setting];
    std::vector<double> plain;
    plain.reserve(count);
    for (const std::string& label : effect.values.labels)
      plain.push_back(find_level(variable, label).value_or(0));
    if (is_category(variable)) return plain;
    const Domain& domain = system_.domains[effect.setting];
    for (size_t k = 0; k < count; ++k) {
      const double share = static_cast<double>(k) / static_cast<double>(count - 1);
      plain.push_back(from_input(variable, std::lerp(to_input(variable, domain.low),
                                                     to_input(variable, domain.high), share)));
    }
    plain.front() = domain.low;
    plain.back() = domain.high;
    // In a table, the recommended value has a cell of its own.
    if (count == coarse_side) {
      const double best = best_[effect.setting];
      *std::ranges::min_element(plain, {}, [&](double at) { return std::abs(at - best); }) = best;
    }
    return plain;
  }

  Surface surface(const Effect& down, const Effect& along) {
    const bool numbers = down.values.labels.empty() && along.values.labels.empty();
    const std::vector<double> rows = side(down, numbers ? fine_side : coarse_side);
    const std::vector<double> columns = side(along, numbers ? fine_side : coarse_side);
    Surface surface{values_of(system_.variables[down.setting], rows),
                    values_of(system_.variables[along.setting], columns)};
    const Mover mover(system_, best_, {down.setting, along.setting});
    const Contexts few = thin(question_.conditions.contexts, surface_contexts, 0);
    const double at_best = outcome_.blend().mean_values(inputs_of({best_}), few)[0];
    for (size_t row = 0; row < rows.size(); ++row) {
      runtime_.report(stage, row, rows.size());
      Designs designs;
      std::vector<bool> allowed;
      for (const double column : columns) {
        const auto design = mover.at(std::array{rows[row], column});
        allowed.push_back(design.has_value());
        designs.push_back(design.value_or(best_));
      }
      const std::vector<double> means = outcome_.blend().mean_values(inputs_of(designs), few);
      for (size_t k = 0; k < means.size(); ++k) {
        surface.expected.push_back(allowed[k] ? result_.expected.value +
                                                    outcome_.scale() * (means[k] - at_best)
                                              : std::nan(""));
      }
    }
    return surface;
  }

  /// Of the tenth of the tested designs whose mean is nearest the average run, the most central.
  std::vector<double> typical() {
    const Matrix tested = some_tested();
    std::vector<double> gaps =
        outcome_.blend().mean_values(tested, thin(state_.contexts, surface_contexts, 0));
    for (double& gap : gaps) gap = std::abs(gap);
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
    return recover(system_.variables, tested.row(std::ranges::min(rows, {}, remoteness)));
  }

  AcrossContexts across() {
    const std::vector<double> other = question_.current ? *question_.current : typical();
    const Contexts few = thin(question_.conditions.contexts, plotted_contexts, 0);
    Matrix outcomes = outcome_.blend().grid(inputs_of({best_, other}), few);
    for (double& value : outcomes.values()) value = outcome_.outside(value);
    return {columns_of(state_.encoding.context, few.inputs), few.weights, copy_row(outcomes, 0),
            copy_row(outcomes, 1), to_settings(system_.variables, other)};
  }

  const Runtime& runtime_;
  const Model::State& state_;
  const Result& result_;
  Question question_;
  System system_;
  std::vector<double> best_;
  Forecaster outcome_;
};

}  // namespace
}  // namespace engine

Explanation Model::explain(const Result& result, const Search& search, const Run& run) const {
  Explanation explanation;
  engine::on_device(run, [&](const engine::Runtime& runtime) {
    explanation = engine::Explainer(runtime, *state_, search, result).explain();
  });
  return explanation;
}

}  // namespace sobbo
