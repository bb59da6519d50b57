// The figures behind an answer, for plots. All are in the table's own units.
#pragma once

#include <array>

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

/// Why a design in a plot is not the answer, however good it looks.
struct Obstacles {
  bool forbidden = false;   ///< by a bound or a rule
  bool off_limits = false;  ///< an outcome is expected to miss its `Specification`
  bool untested = false;    ///< it lies outside the tested designs' hull
};

/// Every outcome as one setting moves through all its values, with the others as recommended.
struct Trace {
  std::size_t setting = 0;  ///< in `Result::design`
  Coordinates values = {};  ///< numbers in rising order, or the best levels first
  std::vector<Obstacles> obstacles = {};
  /// For `Result::expected` and each of `Result::others`, a mean at each value.
  std::vector<std::vector<Estimate>> expected = {};
  std::vector<double> desirability = {};  ///< empty without `Search::desires`
  /// For each of those outcomes, this setting's value in a sample of the past runs, and what those
  /// runs gave. A saved model does not keep what they gave.
  std::vector<Coordinates> past = {};
  std::vector<std::vector<double>> past_outcomes = {};
};

/// The mean outcome as two settings move.
struct Surface {
  Coordinates rows = {};
  Coordinates columns = {};
  std::vector<double> expected = {};      ///< row by row; NaN where the constraints forbid
  std::vector<double> desirability = {};  ///< likewise; empty without `Search::desires`
  std::vector<Obstacles> obstacles = {};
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

  std::vector<Trace> traces = {};  ///< for the settings of `effects`
  /// The approximation that the report's sliders use, as JSON. Its form may change in any release.
  std::string profiler = {};
};

/// A setting or a context goes from one value to another.
struct Change {
  std::string name = {};
  std::variant<double, std::string> from = {};
  std::variant<double, std::string> to = {};
  bool date = false;  ///< as in `Setting`
};

/// One row of an effects table, as in the analysis of a factorial experiment. All is on average
/// over the contexts and the other settings' tested values.
struct Term {
  enum class Kind : std::uint8_t {
    main,         ///< by how much the one change raises the outcome
    curvature,    ///< by how much the outcome at `middle` lies above the mean of the two ends
    interaction,  ///< half of by how much the second change raises the effect of the first
    context,      ///< the same, where the second change is that of a context
  };

  Kind kind = Kind::main;
  std::vector<Change> changes = {};
  std::vector<Estimate> sizes = {};  ///< for `Result::expected` and each of `Result::others`
  std::vector<bool> clear = {};      ///< for each, whether it is beyond reasonable doubt
  /// For `Kind::context` and each outcome, the context's effect before and after the setting's
  /// change.
  std::vector<std::array<double, 2>> context_effects = {};
  std::vector<std::string> aliases = {};  ///< the terms that the runs cannot tell it from
  /// For `Kind::curvature`: halfway, or the geometric mean of ends that lie decades apart.
  std::optional<double> middle = {};
};

}  // namespace sobbo
