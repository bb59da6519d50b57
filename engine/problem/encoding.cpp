#include "engine/problem/encoding.hpp"

#include <algorithm>
#include <numeric>

namespace sobbo::engine {

size_t input_count(const Variable& variable) {
  if (variable.low == variable.high) return 0;
  return is_category(variable) ? variable.levels.size() : 1;
}

size_t input_count(std::span<const Variable> variables) {
  size_t count = 0;
  for (const Variable& variable : variables) count += input_count(variable);
  return count;
}

double unit(const Variable& variable) { return std::midpoint(variable.high, -variable.low); }

double to_input(const Variable& variable, double plain) {
  return (plain - std::midpoint(variable.low, variable.high)) / unit(variable);
}

void encode(std::span<const Variable> variables, std::span<const double> plain,
            std::span<double> inputs) {
  for (size_t i = 0; i < variables.size(); ++i) {
    const size_t count = input_count(variables[i]);
    for (size_t k = 0; k < count; ++k) {
      inputs[k] = is_category(variables[i])
                      ? static_cast<double>(plain[i] == static_cast<double>(k))
                      : to_input(variables[i], plain[i]);
    }
    inputs = inputs.subspan(count);
  }
}

std::vector<double> decode(std::span<const Variable> variables, std::span<const double> inputs) {
  std::vector<double> plain;
  for (const Variable& variable : variables) {
    const auto own = inputs.first(input_count(variable));
    if (own.empty()) {
      plain.push_back(variable.low);
    } else if (is_category(variable)) {
      plain.push_back(static_cast<double>(std::ranges::max_element(own) - own.begin()));
    } else {
      plain.push_back(std::midpoint(variable.low, variable.high) + own[0] * unit(variable));
    }
    inputs = inputs.subspan(own.size());
  }
  return plain;
}

std::vector<Setting> to_settings(std::span<const Variable> variables,
                                 std::span<const double> plain) {
  std::vector<Setting> settings(variables.size());
  for (size_t i = 0; i < variables.size(); ++i) {
    settings[i].name = variables[i].name;
    if (is_category(variables[i])) {
      settings[i].value = variables[i].levels[static_cast<size_t>(plain[i])];
    } else {
      settings[i].value = plain[i];
    }
  }
  return settings;
}

}  // namespace sobbo::engine
