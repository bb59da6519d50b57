// Model::predict
#include <algorithm>
#include <cmath>

#include "engine/model/state.hpp"
#include "engine/problem/cells.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/rows.hpp"
#include "engine/support/runtime.hpp"
#include "engine/support/text.hpp"

namespace sobbo {
namespace engine {
namespace {

/// Designs between two calls of the progress callback.
constexpr size_t designs_per_round = 64;

std::vector<std::string> range_warnings(const Table& table, std::span<const Variable> variables,
                                        const Matrix& plain) {
  std::vector<std::string> warnings;
  for (size_t i = 0; i < variables.size(); ++i) {
    const Variable& variable = variables[i];
    std::vector<size_t> outside = sequence(plain.rows());
    std::erase_if(outside, [&](size_t row) {
      return plain.row(row)[i] >= variable.low && plain.row(row)[i] <= variable.high;
    });
    if (outside.empty()) continue;
    warnings.push_back(
        fmt::format("{} lies outside the tested range {}..{} in {} of {} designs, first at {}",
                    quote(variable.name), variable.low, variable.high, outside.size(), plain.rows(),
                    table.where(outside[0])));
  }
  return warnings;
}

Prediction in_users_units(const Encoding& encoding, std::span<const double> plain, double value,
                          std::span<const double> gradient) {
  Prediction prediction{.design = to_settings(encoding.design, plain),
                        .expected = {to_outcome(encoding, value)}};
  for (size_t i = 0; i < plain.size(); ++i) {
    const Variable& variable = encoding.design[i];
    std::optional<double>& slope = prediction.gradient.emplace_back();
    if (!is_category(variable) && input_count(variable) > 0)
      slope = gradient[0] * encoding.scale / unit(variable, plain[i]);
    gradient = gradient.subspan(input_count(variable));
  }
  return prediction;
}

bool is_finite(const Prediction& prediction) {
  return std::isfinite(prediction.expected.value) &&
         std::ranges::all_of(prediction.gradient,
                             [](auto slope) { return std::isfinite(slope.value_or(0)); });
}

/// `plain` holds the values of the table `designs`.
std::vector<Prediction> predictions(const Runtime& runtime, const Model::State& state,
                                    const Table& designs, const Matrix& plain) {
  const Encoding& encoding = state.encoding;
  const auto surrogate = make_surrogate(runtime.backend(), state.network);
  std::vector<Prediction> rows;
  for (size_t first = 0; first < plain.rows(); first += designs_per_round) {
    Matrix inputs(std::min(designs_per_round, plain.rows() - first), input_count(encoding.design));
    for (size_t i = 0; i < inputs.rows(); ++i)
      encode(encoding.design, plain.row(first + i), inputs.row(i));
    const std::vector<double> values = surrogate->mean_values(inputs, state.contexts);
    const Matrix gradients = surrogate->mean_gradients(inputs, state.contexts);
    for (size_t i = 0; i < inputs.rows(); ++i) {
      rows.push_back(in_users_units(encoding, plain.row(first + i), values[i], gradients.row(i)));
      if (is_finite(rows.back())) continue;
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
  Predictions result{.warnings = range_warnings(designs, variables, plain)};
  const auto more = on_device(run, [&](const Runtime& runtime) {
    result.rows = predictions(runtime, *state_, designs, plain);
  });
  result.warnings.insert(result.warnings.end(), more.begin(), more.end());
  return result;
}

}  // namespace sobbo
