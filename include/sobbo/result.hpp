// What comes back, all in the table's own units and names.
#pragma once

#include <limits>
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
  constraint,     ///< a rule that it takes part in
};

struct Setting {
  std::string name = {};
  /// A number, or a category's label. It is NaN if the setting does not apply to the others'
  /// levels.
  std::variant<double, std::string> value = {};
  Edge edge = Edge::none;
  bool date = false;  ///< whether the number is a date, as days since 1970
};

/// An estimate with its 90% interval. That has no ends if the model was saved in a format before 3.
struct Estimate {
  double value = 0;
  double low = -std::numeric_limits<double>::infinity();
  double high = std::numeric_limits<double>::infinity();
};

/// What comes of moving one setting across its range, with the others as recommended.
struct Latitude {
  double low = 0;  ///< the numbers from `low` to `high` are about as good as the recommended one
  double high = 0;
  std::vector<std::string> levels = {};  ///< or, for a category, these levels, the best first
  double effect = 0;                     ///< the gap between the best and worst mean outcomes
  /// This effect's share of all the settings' effects. With `Search::desires`, the mean loss of
  /// desirability over the setting's range takes the place of the effect.
  double importance = 0;
  /// If it has a tolerance: the part of `Result::spread` that it alone would cause.
  std::optional<double> spread = {};
};

/// One method that was tried.
struct Fit {
  Method method = Method::dgi;
  std::size_t steps = 0;  ///< 0 for the Gaussian process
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
  /// The root mean square error on held-out rows of the whole model, and of the other rows' mean.
  std::optional<double> held_out_error = {};
  std::optional<double> baseline_error = {};
  /// What the fit took from the table about the columns' scales and ranges, in plain words.
  std::vector<std::string> assumptions = {};
  /// With a group or a time: how many independent rows would give as sure a mean.
  std::optional<double> effective_rows = {};
  /// The rows seem to depend on each other in a way that could feign a gain. A warning says how.
  bool gain_in_doubt = false;
};

/// The mean over the contexts of an outcome other than the main one.
struct OtherOutcome {
  std::string name = {};
  Estimate expected = {};
  std::optional<double> spread = {};  ///< see `Result::spread`
};

/// How a design stands with a limit on an outcome.
struct Limit {
  std::string outcome = {};
  bool upper = true;  ///< whether the mean must stay at or below `value`
  double value = 0;
  double chance = 0;  ///< that the true mean obeys it
};

/// How a design stands with all the limits on one outcome, and the ends of its `Desire`.
struct Specification {
  std::string outcome = {};
  std::optional<double> low = {};
  std::optional<double> high = {};
  double chance = 0;                        ///< that the true mean lies within these
  std::optional<double> desirability = {};  ///< what to expect of this outcome's own
  /// With contexts or tolerances: the share of them in which its estimate lies within the limits.
  std::optional<double> share = {};
};

/// A design beside the recommended one. The members mean what they do in `Result`.
struct Comparison {
  std::vector<Setting> design = {};
  Estimate expected = {};
  std::optional<Estimate> risk = {};
  std::vector<OtherOutcome> others = {};
  std::vector<Limit> limits = {};
  std::optional<std::size_t> candidate = {};
  Estimate loss = {};  ///< how much worse it is, in the terms of `Result::gain`
  std::optional<double> chance_of_success = {};
  std::optional<Estimate> desirability = {};
  std::vector<Specification> specifications = {};
  std::optional<double> chance_of_all_limits = {};
  std::optional<double> spread = {};
};

/// The best design for one value of the columns in `Search::adapt_to`.
struct Adapted {
  std::vector<Setting> context = {};
  double weight = 0;     ///< its share of the contexts
  Comparison best = {};  ///< beside the recommended design, both in this context
};

struct Result {
  std::vector<Setting> design = {};
  Estimate expected = {};  ///< the outcome's mean over the contexts
  /// By how much `desirability`, `risk` or else `expected` beats `baseline`. Positive is better,
  /// whatever the goal.
  Estimate gain = {};
  Summary summary = {};
  std::vector<std::string> warnings = {};
  std::vector<Latitude> latitudes = {};  ///< for each setting of `design`

  /// The average past run. With other contexts, a risk, a target, desires, tolerances, a group or a
  /// time, it is what the model expects of the past designs on those terms.
  double baseline = 0;
  /// The outcome in the worst contexts. With a target, the distance from it: in the worst contexts,
  /// or for `Risk::mean` as a root mean square over all.
  std::optional<Estimate> risk = {};
  std::vector<OtherOutcome> others = {};
  std::vector<Limit> limits = {};
  std::optional<std::size_t> candidate = {};  ///< its row in `Search::candidates`, from 0

  std::vector<Comparison> alternatives = {};
  std::optional<Comparison> current = {};
  std::vector<Comparison> trade_off = {};  ///< from the best main outcome to the best other one
  std::vector<Adapted> adapted = {};
  std::optional<Estimate> adapting_gain = {};  ///< of those designs over the recommended one
  /// That a run of this design does not fail. It is set if `Problem::failed` marks any run.
  std::optional<double> chance_of_success = {};

  /// With `Search::desires`: the expected overall desirability, from 0 to 1.
  std::optional<Estimate> desirability = {};
  std::vector<Specification> specifications = {};
  std::optional<double> chance_of_all_limits = {};  ///< that all of those hold together
  /// It is set if a limit is in doubt, to the highest `Search::chance` up to 0.9 that some design
  /// meets, in steps of 0.05. It is 0 if none meets even 0.5.
  std::optional<double> attainable_chance = {};
  /// With `Search::tolerances`: the standard deviation that they pass on to the outcome.
  std::optional<double> spread = {};
  /// Options that may suit the table, in plain words. Unlike warnings, they cast no doubt.
  std::vector<std::string> hints = {};
};

struct Prediction {
  std::vector<Setting> design = {};
  Estimate expected = {};
  /// The mean outcome's derivative along each setting of `design`. Unset for a category, and
  /// for a column that never varied.
  std::vector<std::optional<double>> gradient = {};
  /// The outcome of one new run, in `context`. Unset unless the row gives every context column.
  std::optional<Estimate> new_run = {};
  std::vector<Setting> context = {};
  std::vector<OtherOutcome> others = {};
  std::optional<double> chance_of_success = {};
};

struct Predictions {
  std::vector<Prediction> rows = {};
  std::vector<std::string> warnings = {};
};

}  // namespace sobbo
