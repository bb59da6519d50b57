// Where the search may go.
#pragma once

#include <map>
#include <memory>

#include "engine/constraints/feasible_set.hpp"
#include "engine/problem/dataset.hpp"
#include "engine/problem/encoding.hpp"
#include "engine/search/hull.hpp"

namespace sobbo::engine {

struct Interval {
  size_t index;  ///< of the coordinate that it limits
  double low;
  double high;
};

/// Numeric inputs stay, together, inside the convex hull of the designs that were tested with the
/// same categories. If those are few, the designs that share the most categories count too.
///
/// A bound within the tested range narrows that hull. A bound that reaches past the range frees its
/// input from the hull, and so does a bound on every numeric input. Rules narrow either.
/// A fractional factorial plan stands for its whole box.
class Region {
 public:
  /// The inputs of one category.
  struct Choice {
    size_t first;
    size_t levels;
  };

  /// `design` and `tested` must outlive the region. If `tested` is `narrowed` to some of the runs,
  /// a tested range is theirs.
  Region(Variables design, std::span<const Bound> bounds, const TestedDesigns& tested,
         bool narrowed = false);

  /// From now on it keeps to this set's levels and to its linear and nonlinear rules.
  void obey(const FeasibleSet& feasible);
  /// Whether a level's input may be 1.
  [[nodiscard]] bool allows_level(size_t input) const {
    return !std::ranges::binary_search(excluded_, input);
  }
  /// Each design with allowed levels in place of any others, taken in turn.
  [[nodiscard]] Matrix with_allowed_levels(Matrix designs) const;

  /// From now on each design keeps the value that it comes with for this variable.
  void hold(size_t variable);
  [[nodiscard]] const std::vector<size_t>& held_variables() const { return held_; }
  [[nodiscard]] bool holds_input(size_t input) const;

  /// The categories and the numeric inputs that are not held.
  [[nodiscard]] const std::vector<Choice>& choices() const { return choices_; }
  [[nodiscard]] const std::vector<size_t>& numeric_inputs() const { return moving_; }

  /// The largest size of `gradient` along a numeric input.
  [[nodiscard]] double steepest(NumberSpan gradient) const;

  /// Moves the numeric inputs to the region's nearest point. `hint` starts empty, and speeds up
  /// later calls for designs with the same categories and held values. A nonlinear rule is
  /// curved, as is any rule in a logarithmic input, so the move counts from `origin`, a design near
  /// by.
  void project(std::span<double> design, ConvexCombination& hint, NumberSpan origin = {});

  /// From now on the box of the tested ranges takes the place of the hull.
  void drop_hull();

  /// The distance from `design` to its hull.
  double distance_from_hull(NumberSpan design);
  /// The same if held values can force it out, plus that to any nonlinear rule that it breaks.
  double strayed(NumberSpan design);

  /// The largest change to an input that takes `design` into the hull of all tested designs, or of
  /// those tested with any one of its levels.
  [[nodiscard]] double distance_from_data(NumberSpan design) const;

  /// Whether `design` lies in a gap among the tested designs that is far wider than their spacing,
  /// or in such a gap along one setting.
  [[nodiscard]] bool in_gap(NumberSpan design) const;

 private:
  [[nodiscard]] std::vector<size_t> chosen_levels(NumberSpan design) const;
  const Matrix& hull_for(NumberSpan design);

  /// The nonlinear rules' tangents at a design. Their normals are 0 where they have none.
  [[nodiscard]] std::vector<Slab> tangents_at(NumberSpan design) const;
  void project_by_tangents(std::span<double> design, ConvexCombination& hint, NumberSpan from);

  // These work on a coordinate for each axis, and `ends` gives each one's range.
  void enter_hull(const Matrix& hull, std::span<const Slab> cuts, std::span<const Interval> ends,
                  std::span<double> point, ConvexCombination& hint) const;
  void enter_cuts(std::span<const Slab> cuts, std::span<const Interval> ends,
                  std::span<double> point) const;

  /// One numeric input, and its range in natural values.
  struct Axis {
    size_t input;
    size_t variable;
    double low;
    double high;
    bool bounded;
    bool in_cut;
  };

  [[nodiscard]] bool bent(const Axis& axis) const;

  Variables design_;
  const TestedDesigns& tested_;
  /// In the natural values of all the variables, of which those with no input have no part in them.
  std::vector<Slab> cuts_;
  std::vector<NonlinearConstraint> nonlinear_;
  Numbers constants_;             ///< the natural value of each variable, if it has no input
  std::vector<size_t> excluded_;  ///< the inputs of levels
  std::vector<Choice> choices_;
  std::vector<size_t> numeric_;
  std::vector<size_t> moving_;
  std::vector<size_t> held_;
  std::vector<Axis> axes_;  ///< those in the hull first
  std::vector<size_t> in_hull_;
  /// By the inputs of the chosen levels. Copies of a region share it.
  std::shared_ptr<std::map<std::vector<size_t>, Matrix>> hulls_;
};

}  // namespace sobbo::engine
