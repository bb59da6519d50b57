// Model::predict
#include <algorithm>
#include <cmath>

#include "engine/model/forecaster.hpp"
#include "engine/problem/cells.hpp"
#include "engine/question/names.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/rows.hpp"
#include "engine/support/runtime.hpp"

namespace sobbo {
namespace engine {
namespace {

/// Designs between two calls of the progress callback.
constexpr size_t designs_per_round = 384;

void add_warnings(const Table& table, std::span<const Variable> variables, const Matrix& plain,
                  std::vector<std::string>& warnings) {
  for (size_t i = 0; i < variables.size(); ++i) {
    pass_on_warnings(table.column(variables[i].name), warnings);
    if (auto warning = range_warning(table, variables[i], plain, i, "designs"))
      warnings.push_back(std::move(*warning));
  }
}

Prediction in_users_units(const Encoding& encoding, std::span<const double> plain,
                          const Estimate& expected, std::span<const double> gradient) {
  Prediction prediction{.design = to_settings(encoding.design, plain), .expected = expected};
  for (size_t i = 0; i < plain.size(); ++i) {
    const Variable& variable = encoding.design[i];
    std::optional<double>& slope = prediction.gradient.emplace_back();
    if (!is_category(variable) && input_count(variable) > 0)
      slope = gradient[0] * encoding.scale / unit(variable, plain[i]);
    gradient = gradient.subspan(input_count(variable));
  }
  return prediction;
}

bool is_finite(const Estimate& estimate, bool has_ends) {
  return std::isfinite(estimate.value) &&
         (!has_ends || (std::isfinite(estimate.low) && std::isfinite(estimate.high)));
}

bool is_finite(const Prediction& prediction, bool has_ends) {
  return is_finite(prediction.expected, has_ends) &&
         is_finite(prediction.new_run.value_or(prediction.expected), has_ends) &&
         std::ranges::all_of(
             prediction.others,
             [](const OtherOutcome& other) { return is_finite(other.expected, true); }) &&
         std::ranges::all_of(prediction.gradient,
                             [](auto slope) { return std::isfinite(slope.value_or(0)); });
}

/// The plain values of the rows' contexts, if the table gives them all. It need not.
std::optional<Matrix> contexts_of(const Table& table, std::span<const Variable> variables,
                                  std::vector<std::string>& warnings) {
  const auto given = [&](const Variable& variable) { return has_column(table, variable.name); };
  if (!variables.empty() && std::ranges::none_of(variables, given)) return std::nullopt;
  try {
    Matrix plain = plain_values(table, variables, sequence(table.rows()));
    add_warnings(table, variables, plain, warnings);
    return plain;
  } catch (const Error& error) {
    warnings.push_back(
        fmt::format("a new run's outcome needs its whole context: {}", error.what()));
    return std::nullopt;
  }
}

/// `plain` and `contexts` hold the values of the table `designs`.
std::vector<Prediction> predictions(const Runtime& runtime, const Model::State& state,
                                    const Table& designs, const Matrix& plain,
                                    const std::optional<Matrix>& contexts,
                                    const Conditions& conditions) {
  const Encoding& encoding = state.encoding;
  const size_t design_inputs = input_count(encoding.design);
  Forecasters outcomes = forecasters(runtime, state);
  std::vector<Prediction> rows;
  for (size_t first = 0; first < plain.rows(); first += designs_per_round) {
    Matrix points(std::min(designs_per_round, plain.rows() - first),
                  design_inputs + input_count(encoding.context));
    for (size_t i = 0; i < points.rows(); ++i) {
      encode(encoding.design, plain.row(first + i), points.row(i));
      if (contexts)
        encode(encoding.context, contexts->row(first + i), points.row(i).subspan(design_inputs));
    }
    const Matrix inputs = points.pick(sequence(points.rows()), 0, design_inputs);
    const std::vector<Estimate> means = outcomes[0].means(inputs, conditions);
    const Matrix gradients = outcomes[0].blend().mean_gradients(inputs, conditions.contexts);
    const auto runs = contexts ? outcomes[0].runs(points) : std::vector<Estimate>();
    auto others = other_means(outcomes, inputs, conditions);
    for (size_t i = 0; i < inputs.rows(); ++i) {
      Prediction& row = rows.emplace_back(
          in_users_units(encoding, plain.row(first + i), means[i], gradients.row(i)));
      row.others = std::move(others[i]);
      if (contexts) {
        row.new_run = runs[i];
        row.context = to_settings(encoding.context, contexts->row(first + i));
      }
      if (is_finite(row, has_process(state.ensemble))) continue;
      refuse("the design at {} lies too far outside the data to give a finite prediction",
             designs.where(first + i));
    }
    runtime.report("Predicting", rows.size(), plain.rows());
  }
  return rows;
}

}  // namespace
}  // namespace engine

Predictions Model::predict(const Table& designs, const Run& run) const {
  using namespace engine;
  const std::vector<Variable>& variables = state_->encoding.design;
  const Matrix plain = plain_values(designs, variables, sequence(designs.rows()));
  Predictions result;
  add_warnings(designs, variables, plain, result.warnings);
  const auto contexts = contexts_of(designs, state_->encoding.context, result.warnings);
  if (!has_process(state_->ensemble)) result.warnings.emplace_back(no_intervals);
  const Conditions conditions = conditions_of(state_->search, state_->encoding.context,
                                              past_conditions(*state_), result.warnings);
  if (conditions.changed) {
    result.warnings.emplace_back(
        "the means are over the contexts that were fixed or given when the model was fitted");
  }
  const auto more = on_device(run, [&](const Runtime& runtime) {
    result.rows = predictions(runtime, *state_, designs, plain, contexts, conditions);
  });
  result.warnings.insert(result.warnings.end(), more.begin(), more.end());
  return result;
}

}  // namespace sobbo
