// Between the user's units and the engine's.
//
// Inside, a numeric column spans [-1, 1], a category is one input of 0 or 1 for each level, and the
// outcome has mean 0 and variance 1 and is always minimised. Design inputs come first.
#pragma once

#include <span>

#include "sobbo/problem.hpp"
#include "sobbo/result.hpp"

namespace sobbo::engine {

using std::size_t;

/// A design or context column. Its "plain" value is the user's number, or a level's index.
struct Variable {
  std::string name;
  std::vector<std::string> levels;  ///< sorted; empty for a numeric column
  double low = 0;                   ///< the least plain value in the data
  double high = 0;
  /// If positive, the column is spread over decades, and its input is linear in
  /// log(1 + (plain - low) / knee). Below `low` it goes on straight.
  double knee = 0;
  /// A numeric design column's distinct values in order, unless they are very many.
  std::vector<double> seen = {};
};

inline bool is_category(const Variable& variable) { return !variable.levels.empty(); }

/// A column that never varies has no input.
size_t input_count(const Variable& variable);
size_t input_count(std::span<const Variable> variables);

/// A numeric variable for these values. It is logarithmic if a linear scale would crowd half of the
/// distinct ones into the lowest twentieth, where a network cannot tell them apart.
Variable numeric_variable(std::string name, std::vector<double> values);

/// What `Variable::seen` holds of these values.
std::vector<double> seen_values(std::vector<double> values);

/// The user's units for one unit of a numeric variable's input, at the value `plain`.
double unit(const Variable& variable, double plain);
double to_input(const Variable& variable, double plain);
double from_input(const Variable& variable, double input);

void encode(std::span<const Variable> variables, std::span<const double> plain,
            std::span<double> inputs);
std::vector<double> decode(std::span<const Variable> variables, std::span<const double> inputs);
/// Like `decode`, but each number is the shortest that gives its input: the one that was encoded.
std::vector<double> recover(std::span<const Variable> variables, std::span<const double> inputs);
std::vector<Setting> to_settings(std::span<const Variable> variables,
                                 std::span<const double> plain);

struct Encoding {
  std::vector<Variable> design;
  std::vector<Variable> context;
  std::string outcome;
  /// The user's outcome is `mean + scale * inside`. A negative scale means that it is maximised.
  double mean = 0;
  double scale = 1;
};

inline double to_outcome(const Encoding& encoding, double inside) {
  return encoding.mean + encoding.scale * inside;
}

}  // namespace sobbo::engine
