#include "engine/problem/encoding.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/options/policy.hpp"
#include "engine/support/limits.hpp"
#include "engine/table/number.hpp"

namespace sobbo::engine {
namespace {

double half_range(const Variable& variable) { return std::midpoint(variable.high, -variable.low); }

double half_log_range(const Variable& variable) {
  return std::log1p((variable.high - variable.low) / variable.knee) / 2;
}

void encode_one(const Variable& variable, double natural, std::span<double> inputs) {
  for (size_t k = 0; k < input_count(variable); ++k) {
    inputs[k] = is_category(variable) ? static_cast<double>(natural == static_cast<double>(k))
                                      : to_input(variable, natural);
  }
}

}  // namespace

size_t input_count(const Variable& variable) {
  if (variable.low == variable.high) return 0;
  return is_category(variable) ? variable.levels.size() : 1;
}

size_t input_count(Variables variables) {
  size_t count = 0;
  for (const Variable& variable : variables) count += input_count(variable);
  return count;
}

bool is_idle(Variables variables, size_t i, NumberSpan natural) {
  return std::ranges::any_of(variables[i].idle_levels, [&](size_t level) {
    return natural[variables[i].parent] == static_cast<double>(level);
  });
}

bool is_idle_at(Variables variables, size_t i, NumberSpan inputs) {
  return std::ranges::any_of(variables[i].idle_levels, [&](size_t level) {
    return inputs[input_count(variables.first(variables[i].parent)) + level] > 0.5;
  });
}

void clear_idle(Variables variables, const Matrix& inputs, Matrix& values) {
  for (size_t i = 0, first = 0; i < variables.size(); first += input_count(variables[i++])) {
    for (size_t row = 0; !variables[i].idle_levels.empty() && row < inputs.rows(); ++row) {
      if (is_idle_at(variables, i, inputs.row(row)))
        std::ranges::fill(values.row(row).subspan(first, input_count(variables[i])), 0);
    }
  }
}

std::optional<LogScale> log_scale_of(Numbers values, bool required) {
  std::ranges::sort(values);
  values.erase(std::ranges::unique(values).begin(), values.end());
  if (values.size() < (required ? 2 : 3)) return std::nullopt;
  const double low = values.front();
  const double width = values.back() - low;
  const double ratio = data_policy.least_log_ratio - 1;
  double knee = low;
  if (low <= 0 || (!required && width < ratio * low)) {
    // This knee takes the median to the middle.
    const double share = (values[values.size() / 2] - low) / width;
    knee = share < 0.5 ? width * share * share / (1 - 2 * share) : HUGE_VAL;
    if (required) knee = std::min(knee, values[1] - low);
  }
  if (!std::isfinite(width / knee) || (!required && width < ratio * knee)) return std::nullopt;
  const Variable bent{{}, {}, low, values.back(), knee};
  LogScale scale{knee, 0, static_cast<double>(values.size() - 1)};
  for (size_t k = 1; k < values.size(); ++k) {
    const double middle = std::midpoint(values[k - 1], values[k]);
    const double gap = to_input(bent, values[k]) - to_input(bent, values[k - 1]);
    // A tiny gap has lost its digits, and the slope there stands for it.
    scale.spacing_odds += std::log(
        width / 2 * (gap > 1e-9 ? gap / (values[k] - values[k - 1]) : 1 / unit(bent, middle)));
  }
  return scale;
}

Numbers seen_values(Numbers values) {
  std::ranges::sort(values);
  values.erase(std::ranges::unique(values).begin(), values.end());
  if (values.size() > limits::seen_values) return {};
  return {values.begin(), values.end()};
}

double unit(const Variable& variable, double natural) {
  if (variable.knee == 0) return half_range(variable);
  return (variable.knee + std::max(0.0, natural - variable.low)) * half_log_range(variable);
}

double to_input(const Variable& variable, double natural) {
  if (variable.knee == 0)
    return (natural - std::midpoint(variable.low, variable.high)) / half_range(variable);
  const double rise = (natural - variable.low) / variable.knee;
  return (rise > 0 ? std::log1p(rise) : rise) / half_log_range(variable) - 1;
}

double from_input(const Variable& variable, double input) {
  if (variable.knee == 0)
    return std::midpoint(variable.low, variable.high) + input * half_range(variable);
  const double rise = (input + 1) * half_log_range(variable);
  return variable.low + variable.knee * (rise > 0 ? std::expm1(rise) : rise);
}

void encode(Variables variables, NumberSpan natural, std::span<double> inputs) {
  for (size_t i = 0; i < variables.size(); ++i) {
    const size_t count = input_count(variables[i]);
    encode_one(variables[i], natural[i], inputs);
    if (is_idle(variables, i, natural)) std::ranges::fill(inputs.first(count), 0);
    inputs = inputs.subspan(count);
  }
}

Matrix encoded(Variables variables, NumberSpan natural) {
  return encoded(variables, lone_row(natural));
}

Matrix encoded(Variables variables, const Matrix& natural) {
  Matrix inputs(natural.rows(), input_count(variables));
  for (size_t row = 0; row < inputs.rows(); ++row)
    encode(variables, natural.row(row), inputs.row(row));
  return inputs;
}

void set_column(Matrix& inputs, Variables variables, size_t i, double natural) {
  const size_t first = input_count(variables.first(i));
  for (size_t row = 0; row < inputs.rows(); ++row)
    encode_one(variables[i], natural, inputs.row(row).subspan(first));
}

Numbers decode(Variables variables, NumberSpan inputs) {
  Numbers natural;
  for (const Variable& variable : variables) {
    const auto own = inputs.first(input_count(variable));
    if (own.empty()) {
      natural.push_back(variable.low);
    } else if (is_category(variable)) {
      natural.push_back(static_cast<double>(std::ranges::max_element(own) - own.begin()));
    } else {
      natural.push_back(from_input(variable, own[0]));
    }
    inputs = inputs.subspan(own.size());
  }
  return natural;
}

Numbers recover(Variables variables, NumberSpan inputs) {
  Numbers natural = decode(variables, inputs);
  for (size_t i = 0, input = 0; i < variables.size(); input += input_count(variables[i++])) {
    if (is_category(variables[i]) || input_count(variables[i]) == 0) continue;
    for (int digits = 0; digits < 18; ++digits) {
      const double rounded =
          round_to(natural[i], unit(variables[i], natural[i]) / std::pow(10, digits));
      if (to_input(variables[i], rounded) != inputs[input]) continue;
      natural[i] = rounded;
      break;
    }
  }
  return natural;
}

std::vector<Setting> to_settings(Variables variables, NumberSpan natural) {
  std::vector<Setting> settings(variables.size());
  for (size_t i = 0; i < variables.size(); ++i) {
    settings[i].name = variables[i].name;
    if (is_idle(variables, i, natural)) {
      settings[i].value = std::nan("");
    } else if (is_category(variables[i])) {
      settings[i].value = variables[i].levels[static_cast<size_t>(natural[i])];
    } else {
      settings[i].value = natural[i];
      settings[i].date = variables[i].dates;
    }
  }
  return settings;
}

std::vector<Variable> all_columns(const Encoding& encoding) {
  std::vector<Variable> all = encoding.design;
  append(all, encoding.context);
  return all;
}

}  // namespace sobbo::engine
