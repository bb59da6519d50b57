// The figures behind an answer, for plots. All are in the table's own units.
#pragma once

#include "sobbo/result.hpp"

namespace sobbo {

/// Some values of one column: a category's labels, or else numbers.
struct Coordinates {
  std::string name = {};
  std::vector<double> numbers = {};
  std::vector<std::string> labels = {};
};

/// The mean outcome as one setting moves within the rules, with the others as recommended.
struct Effect {
  std::size_t setting = 0;  ///< in `Result::design`
  Coordinates values = {};  ///< numbers in rising order, or the best levels first
  std::vector<Estimate> expected = {};
  Coordinates past = {};  ///< its value in a sample of the past runs
};

/// The same as two settings move.
struct Surface {
  Coordinates rows = {};
  Coordinates columns = {};
  std::vector<double> expected = {};  ///< row by row; NaN where the constraints forbid
};

/// The outcome in a sample of the contexts.
struct AcrossContexts {
  std::vector<Coordinates> contexts = {};
  std::vector<double> weights = {};
  std::vector<double> recommended = {};
  std::vector<double> typical = {};
  /// `Search::current`, or else a tested design that is expected to do as the average run did.
  std::vector<Setting> typical_design = {};
};

struct TrainingCurve {
  Method method = Method::dgi;
  /// If so, the errors are root mean squares on held-out rows. Else they are the training loss.
  bool held_out = true;
  std::vector<double> steps = {};
  std::vector<double> errors = {};
};

struct Explanation {
  std::vector<Effect> effects = {};     ///< of the settings that matter most, in that order
  std::optional<Surface> surface = {};  ///< of the first two
  AcrossContexts across = {};

  // A saved model keeps none of these.
  std::vector<double> past_outcomes = {};  ///< for each of `Effect::past`
  std::vector<double> held_out = {};       ///< outcomes of a sample of the held-out rows
  std::vector<double> forecasts = {};      ///< of those
  std::vector<TrainingCurve> curves = {};
  /// For a sample of the runs, by how much each outcome lies above the model's estimate, and its
  /// time or else its group. Both are empty unless the rows depend on each other, or seem to.
  std::vector<double> residuals = {};
  Coordinates occasions = {};
};

}  // namespace sobbo
