// The design and context columns, between their natural values and the engine's coded inputs.
//
// A natural value is a number in the user's units, or the index of a level. Coded, a numeric column
// spans [-1, 1], and a category is one input of 0 or 1 for each level. Design inputs come first.
#pragma once

#include <algorithm>

#include "engine/support/matrix.hpp"
#include "sobbo/result.hpp"

namespace sobbo::engine {

/// A design or context column.
struct Variable {
  std::string name;
  Names levels;    ///< sorted; empty for a numeric column
  double low = 0;  ///< the least natural value in the data
  double high = 0;
  /// If positive, the column is spread over decades, and its input is linear in
  /// log(1 + (natural - low) / knee). Below `low` it goes on straight.
  double knee = 0;
  /// A numeric design column's distinct values in order, unless they are very many.
  Numbers seen = {};
  /// A setting does not apply while the design's category `parent` has one of these levels. It is
  /// then idle: its inputs are 0, whatever its natural value.
  std::vector<size_t> idle_levels = {};
  size_t parent = 0;
  /// The levels that joined after the fit, and those of them that have no descriptors. In order.
  std::vector<size_t> untried = {};
  std::vector<size_t> unknown = {};
  /// A row for each level, with a mean of 0 and a total variance of 1. It may have no columns.
  Matrix descriptors = {};
  /// Only in `Embedding::inner`: this is a descriptor of that category on the same side.
  std::optional<size_t> describes = {};
  bool dates = false;  ///< whether its numbers are days since 1970
};

using Variables = std::span<const Variable>;

inline bool is_category(const Variable& variable) { return !variable.levels.empty(); }

inline bool is_untried(const Variable& variable, double natural) {
  return is_category(variable) &&
         std::ranges::binary_search(variable.untried, static_cast<size_t>(natural));
}

inline bool is_unknown(const Variable& variable, double natural) {
  return is_category(variable) &&
         std::ranges::binary_search(variable.unknown, static_cast<size_t>(natural));
}

/// A column that never varies has no input.
size_t input_count(const Variable& variable);
size_t input_count(Variables variables);

/// Whether setting `i` does not apply to this design of natural values, or of inputs.
bool is_idle(Variables variables, size_t i, NumberSpan natural);
bool is_idle_at(Variables variables, size_t i, NumberSpan inputs);
/// Zeroes the entries of `values` for the inputs that are idle in the same row of `inputs`.
void clear_idle(Variables variables, const Matrix& inputs, Matrix& values);

/// A logarithmic scale that a column could take.
struct LogScale {
  double knee = 0;
  /// The log odds that its tested values were spread evenly on this scale and not on a linear one,
  /// by the product of their spacings (Cheng and Amin, 1983).
  double spacing_odds = 0;
  double spacings = 0;  ///< how many there are
};

/// It has none if it would be nearly linear, unless it is `required`.
std::optional<LogScale> log_scale_of(Numbers values, bool required);

/// What `Variable::seen` holds of these values.
Numbers seen_values(Numbers values);

/// The user's units for one unit of a numeric variable's input, at the value `natural`.
double unit(const Variable& variable, double natural);
double to_input(const Variable& variable, double natural);
double from_input(const Variable& variable, double input);

void encode(Variables variables, NumberSpan natural, std::span<double> inputs);
/// The inputs of one row of natural values, or of each.
Matrix encoded(Variables variables, NumberSpan natural);
Matrix encoded(Variables variables, const Matrix& natural);
/// Gives every row of `inputs` this value of variable `i`.
void set_column(Matrix& inputs, Variables variables, size_t i, double natural);
Numbers decode(Variables variables, NumberSpan inputs);
/// Like `decode`, but each number is the shortest that gives its input: the one that was encoded.
Numbers recover(Variables variables, NumberSpan inputs);
/// An idle setting is NaN.
std::vector<Setting> to_settings(Variables variables, NumberSpan natural);

struct Encoding {
  std::vector<Variable> design;
  std::vector<Variable> context;
};

/// The design columns, and then the context columns.
std::vector<Variable> all_columns(const Encoding& encoding);

}  // namespace sobbo::engine
