// What comes back, all in the table's own units and names.
#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "sobbo/options.hpp"

namespace sobbo {

/// What stops a setting from moving further.
enum class Edge : std::uint8_t {
  none,
  lower_bound,
  upper_bound,
  lowest_tested,
  highest_tested,
  tested_region,  ///< further values were tested, but not with the other settings' values
};

struct Setting {
  std::string name = {};
  std::variant<double, std::string> value = {};  ///< a number, or a category's label
  Edge edge = Edge::none;
};

/// An estimate of the outcome's mean over the contexts.
struct Estimate {
  double value = 0;
};

/// One method that was tried.
struct Fit {
  Method method = Method::dgi;
  std::size_t steps = 0;
  /// The root mean square error on rows left out of training, if any were.
  std::optional<double> held_out_error = {};
  double weight = 0;  ///< its share in the answer
};

/// How a model came about.
struct Summary {
  Method method = Method::automatic;
  std::vector<Fit> fits = {};
  std::size_t rows_read = 0;
  std::size_t rows_used = 0;
  double average_outcome = 0;  ///< over the rows used
};

struct Result {
  std::vector<Setting> design = {};
  Estimate expected = {};
  Estimate gain = {};  ///< over the average past run; positive is better, whatever the goal
  Summary summary = {};
  std::vector<std::string> warnings = {};
};

struct Prediction {
  std::vector<Setting> design = {};
  Estimate expected = {};
  /// The mean outcome's derivative along each setting of `design`. Unset for a category, and
  /// for a column that never varied.
  std::vector<std::optional<double>> gradient = {};
};

struct Predictions {
  std::vector<Prediction> rows = {};
  std::vector<std::string> warnings = {};
};

}  // namespace sobbo
