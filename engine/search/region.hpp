// Where the search may go.
#pragma once

#include <map>

#include "engine/problem/encoding.hpp"
#include "engine/problem/tested.hpp"
#include "engine/search/hull.hpp"

namespace sobbo::engine {

/// Refuses a bound that does not fit the design's columns, and starts or caution out of range.
void check_search(const Search& search, std::span<const Variable> design);

/// Null if the variable has none.
const Bound* find_bound(std::span<const Bound> bounds, const Variable& variable);

/// A numeric variable's bound or, if it has none, its tested range.
Bound range_of(std::span<const Bound> bounds, const Variable& variable);

/// Numeric inputs stay, together, inside the convex hull of the designs that were tested with the
/// same categories. If those are few, the designs that share the most categories count too.
///
/// A bound within the tested range narrows that hull. A bound that reaches past the range frees its
/// input from the hull, and so does a bound on every numeric input.
class Region {
 public:
  /// The inputs of one category.
  struct Choice {
    size_t first;
    size_t levels;
  };

  /// `tested` must outlive the region.
  Region(std::span<const Variable> design, std::span<const Bound> bounds,
         const TestedDesigns& tested);

  [[nodiscard]] const std::vector<Choice>& choices() const { return choices_; }
  [[nodiscard]] const std::vector<size_t>& numeric_inputs() const { return numeric_; }

  /// The largest size of `gradient` along a numeric input.
  [[nodiscard]] double steepest(std::span<const double> gradient) const;

  /// Moves the numeric inputs to the region's nearest point. `hint` starts empty, and speeds up
  /// later calls for designs with the same categories.
  void project(std::span<double> design, Mixture& hint);

  /// The largest change to an input that takes `design` into the hull of all tested designs, or of
  /// those tested with any one of its levels.
  [[nodiscard]] double distance_from_data(std::span<const double> design) const;

  /// Whether `design` lies in a gap among the tested designs that is far wider than their spacing.
  [[nodiscard]] bool in_gap(std::span<const double> design) const;

 private:
  [[nodiscard]] std::vector<size_t> chosen_levels(std::span<const double> design) const;
  const Matrix& hull_for(std::span<const double> design);

  const TestedDesigns& tested_;
  std::vector<Choice> choices_;
  std::vector<size_t> numeric_;
  std::vector<Interval> bounded_;
  std::vector<size_t> in_hull_;
  std::vector<Interval> narrowed_;               ///< indexed like `in_hull_`
  std::map<std::vector<size_t>, Matrix> hulls_;  ///< by the inputs of the chosen levels
};

}  // namespace sobbo::engine
