#include "engine/search/region.hpp"

#include <algorithm>
#include <cmath>

#include "engine/options/policy.hpp"
#include "engine/problem/ground.hpp"
#include "engine/problem/names.hpp"
#include "engine/search/orthogonal_array.hpp"
#include "engine/support/rows.hpp"

namespace sobbo::engine {
namespace {

/// How far a cut may be missed, in the engine's units.
constexpr double slack = 1e-10;
/// Over a move this short, a curved cut is as good as its tangent.
constexpr double straight_move = 1e-4;
constexpr int most_tangents = 16;
/// The numbers that the cache of hulls may hold.
constexpr size_t cached_numbers = size_t{1} << 23U;
constexpr size_t spacing_samples = 64;

Slab along_axis(size_t size, const Interval& interval) {
  Slab slab{Numbers(size), interval.low, interval.high};
  slab.normal[interval.index] = 1;
  return slab;
}

/// Whether `value` lies well inside a gap in one input's tested values that dwarfs all the others.
bool skips(const Matrix& tested, size_t input, double value) {
  Numbers values(tested.rows());
  for (size_t row = 0; row < values.size(); ++row) values[row] = tested.row(row)[input];
  std::ranges::sort(values);
  double own = 0;
  double other = 0;
  for (size_t k = 1; k < values.size(); ++k) {
    const double width = values[k] - values[k - 1];
    const bool inside = std::abs(value - (values[k] + values[k - 1]) / 2) < 0.4 * width;
    (inside ? own : other) = std::max(inside ? own : other, width);
  }
  return other > 0 && own > region_policy.narrowest_gap &&
         own > region_policy.gap_in_spacings * other;
}

std::vector<Slab> cuts_of(const FeasibleSet& feasible) {
  std::vector<Slab> cuts;
  for (const LinearConstraint& rule : feasible.rules.linear) {
    Rational limit = rule.limit;
    Numbers normal(rule.factors.size());
    for (size_t i = 0; i < normal.size(); ++i) {
      if (input_count(feasible.variables[i]) > 0) {
        normal[i] = rule.factors[i].to_double();
      } else {
        limit = limit - rule.factors[i] * Rational(feasible.domains[i].low);
      }
    }
    if (std::ranges::all_of(normal, [](double part) { return part == 0; })) continue;
    const double high = limit.to_double();
    cuts.push_back({std::move(normal), rule.relation == Relation::equal ? high : -HUGE_VAL, high});
  }
  return cuts;
}

}  // namespace

Region::Region(Variables design, std::span<const Bound> bounds, const TestedDesigns& tested,
               bool narrowed)
    : design_(design),
      tested_(tested),
      hulls_(std::make_shared<std::map<std::vector<size_t>, Matrix>>()) {
  std::vector<Axis> freed;
  for (size_t i = 0, input = 0; i < design.size(); input += input_count(design[i++])) {
    const Variable& variable = design[i];
    if (input_count(variable) == 0) continue;
    if (is_category(variable)) {
      choices_.push_back({input, input_count(variable)});
      continue;
    }
    const Bound* bound = find_bound(bounds, variable);
    const Axis axis{input,
                    i,
                    bound != nullptr ? bound->low : variable.low,
                    bound != nullptr ? bound->high : variable.high,
                    bound != nullptr,
                    false};
    bool inside = axis.low >= variable.low && axis.high <= variable.high;
    if (narrowed && axis.bounded) {
      const auto [low, high] = tested_range({}, tested, {}, input);
      inside = to_input(variable, axis.low) >= low && to_input(variable, axis.high) <= high;
    }
    (inside ? axes_ : freed).push_back(axis);
    if (inside) in_hull_.push_back(input);
    numeric_.push_back(input);
  }
  append(axes_, freed);
  moving_ = numeric_;
  if (std::ranges::all_of(axes_, &Axis::bounded)) in_hull_.clear();
  if (!in_hull_.empty() && !narrowed && is_orthogonal_fraction(design, tested)) drop_hull();
}

void Region::obey(const FeasibleSet& feasible) {
  cuts_ = cuts_of(feasible);
  nonlinear_ = feasible.rules.nonlinear;
  const std::vector<size_t> ruled = involved({feasible.rules.linear, nonlinear_});
  for (Axis& axis : axes_) axis.in_cut = std::ranges::binary_search(ruled, axis.variable);
  constants_.clear();
  excluded_.clear();
  for (size_t i = 0, input = 0; i < design_.size(); input += input_count(design_[i++])) {
    constants_.push_back(feasible.domains[i].low);
    for (size_t level = 0; level < input_count(design_[i]) && is_category(design_[i]); ++level) {
      if (!allows(feasible.domains[i], static_cast<double>(level)))
        excluded_.push_back(input + level);
    }
  }
}

Matrix Region::with_allowed_levels(Matrix designs) const {
  for (size_t i = 0, input = 0; i < design_.size(); input += input_count(design_[i++])) {
    const auto allowed = indices_where(input_count(design_[i]),
                                       [&](size_t level) { return allows_level(input + level); });
    for (size_t row = 0; row < designs.rows() && allowed.size() < input_count(design_[i]); ++row) {
      const auto own = designs.row(row).subspan(input, input_count(design_[i]));
      if (sum_of(pick(own, allowed)) > 0) continue;
      std::ranges::fill(own, 0);
      own[allowed[row % allowed.size()]] = 1;
    }
  }
  return designs;
}

void Region::hold(size_t variable) {
  held_.push_back(variable);
  if (input_count(design_[variable]) == 0) return;
  const size_t input = input_count(design_.first(variable));
  std::erase(moving_, input);
  std::erase_if(choices_, [&](const Choice& choice) { return choice.first == input; });
}

bool Region::holds_input(size_t input) const { return !std::ranges::binary_search(moving_, input); }

void Region::drop_hull() {
  in_hull_.clear();
  for (Axis& axis : axes_) axis.bounded = true;
}

double Region::steepest(NumberSpan gradient) const {
  double most = 0;
  for (const size_t i : moving_) most = std::max(most, std::abs(gradient[i]));
  return most;
}

std::vector<size_t> Region::chosen_levels(NumberSpan design) const {
  std::vector<size_t> chosen;
  for (size_t i = 0, input = 0; i < design_.size(); input += input_count(design_[i++])) {
    if (!is_category(design_[i]) || input_count(design_[i]) == 0) continue;
    const auto own = design.subspan(input, input_count(design_[i]));
    chosen.push_back(input + static_cast<size_t>(std::ranges::max_element(own) - own.begin()));
  }
  return chosen;
}

const Matrix& Region::hull_for(NumberSpan design) {
  const std::vector<size_t> chosen = chosen_levels(design);
  if (const auto cached = hulls_->find(chosen); cached != hulls_->end()) return cached->second;
  if (hulls_->size() * tested_.inputs.rows() * in_hull_.size() > cached_numbers) hulls_->clear();

  Matrix hull(0, in_hull_.size());
  double runs = 0;
  const double enough = region_policy.runs_per_corner * static_cast<double>(in_hull_.size() + 1);
  for (auto shared = std::ssize(chosen); shared >= 0 && runs < enough; --shared) {
    for (size_t row = 0; row < tested_.inputs.rows(); ++row) {
      const auto tested = tested_.inputs.row(row);
      if (std::ranges::count_if(chosen, [&](size_t input) { return tested[input] > 0; }) != shared)
        continue;
      hull.append(pick(tested, in_hull_));
      runs += tested_.runs[row];
    }
  }
  // An idle setting may take any value that the rules ask of it.
  for (size_t k = 0; k < in_hull_.size(); ++k) {
    if (!is_idle_at(design_, axes_[k].variable, design)) continue;
    const Matrix before = hull;
    for (size_t row = 0; row < before.rows(); ++row) {
      hull.append(before.row(row));
      hull.row(row)[k] = -1;
      hull.row(hull.rows() - 1)[k] = 1;
    }
    if (hull.rows() > cached_numbers / 128) break;
  }
  return (*hulls_)[chosen] = std::move(hull);
}

// A tangent misses a curved cut. A descent that stood past one could only step uphill, so this
// repeats from each new point, as in Newton's method.
void Region::project(std::span<double> design, ConvexCombination& hint, NumberSpan origin) {
  Numbers from = origin.empty() ? std::vector(design.begin(), design.end())
                                : std::vector(origin.begin(), origin.end());
  const bool curved = !nonlinear_.empty() ||
                      std::ranges::any_of(axes_, [&](const Axis& axis) { return bent(axis); });
  for (int round = 0; round < most_tangents; ++round) {
    project_by_tangents(design, hint, from);
    const auto near = [](double to, double at) { return std::abs(to - at) < straight_move; };
    if (!curved || std::ranges::equal(design, from, near)) return;
    std::ranges::copy(design, from.begin());
  }
}

bool Region::bent(const Axis& axis) const {
  return axis.in_cut && design_[axis.variable].knee > 0 && !holds_input(axis.input);
}

std::vector<Slab> Region::tangents_at(NumberSpan design) const {
  std::vector<Slab> tangents;
  if (nonlinear_.empty()) return tangents;
  Numbers natural = constants_;
  for (const Axis& axis : axes_)
    natural[axis.variable] = from_input(design_[axis.variable], design[axis.input]);
  for (const auto& [gap, relation] : nonlinear_) {
    const Numbers slopes = gradient_at(gap, natural);
    Numbers normal(slopes.size());
    for (const Axis& axis : axes_) normal[axis.variable] = slopes[axis.variable];
    if (!std::isfinite(dot(normal, natural))) normal.assign(normal.size(), 0);
    double high = dot(normal, natural) - value_at(gap, natural);
    if (!std::isfinite(high)) {
      normal.assign(normal.size(), 0);
      high = -1;
    }
    tangents.push_back({std::move(normal), relation == Relation::equal ? high : -HUGE_VAL, high});
  }
  return tangents;
}

void Region::project_by_tangents(std::span<double> design, ConvexCombination& hint,
                                 NumberSpan from) {
  // Each natural value is `offset + slope * coordinate`. That is its input, but for a logarithmic
  // one in a cut, where the coordinate goes along the tangent at the origin.
  Numbers offsets(axes_.size());
  Numbers slopes(axes_.size());
  Numbers point(axes_.size());
  std::vector<Interval> ends(axes_.size());
  for (size_t k = 0; k < axes_.size(); ++k) {
    const Axis& axis = axes_[k];
    const Variable& variable = design_[axis.variable];
    const double touching = variable.knee > 0 ? from[axis.input] : 0;
    slopes[k] = unit(variable, from_input(variable, touching));
    offsets[k] = from_input(variable, touching) - slopes[k] * touching;
    const auto coordinate = [&](double natural) {
      return bent(axis) ? (natural - offsets[k]) / slopes[k] : to_input(variable, natural);
    };
    point[k] = design[axis.input];
    ends[k] = holds_input(axis.input) ? Interval{k, point[k], point[k]}
                                      : Interval{k, coordinate(axis.low), coordinate(axis.high)};
  }
  std::vector<Slab> cuts;
  const auto add_cut = [&](const Slab& cut) {
    Slab slab{Numbers(axes_.size()), cut.low, cut.high};
    for (size_t k = 0; k < axes_.size(); ++k) {
      const double factor = cut.normal[axes_[k].variable];
      slab.normal[k] = factor * slopes[k];
      slab.low -= factor * offsets[k];
      slab.high -= factor * offsets[k];
    }
    if (std::ranges::any_of(slab.normal, [](double part) { return part != 0; }))
      cuts.push_back(normalised(std::move(slab)));
  };
  std::ranges::for_each(cuts_, add_cut);
  std::ranges::for_each(tangents_at(from), add_cut);
  if (!in_hull_.empty()) enter_hull(hull_for(design), cuts, ends, point, hint);
  enter_cuts(cuts, ends, point);
  for (size_t k = 0; k < axes_.size(); ++k) {
    const Axis& axis = axes_[k];
    design[axis.input] =
        bent(axis) ? to_input(design_[axis.variable], offsets[k] + slopes[k] * point[k]) : point[k];
  }
}

void Region::enter_hull(const Matrix& hull, std::span<const Slab> cuts,
                        std::span<const Interval> ends, std::span<double> point,
                        ConvexCombination& hint) const {
  // Only cuts tie the other inputs to those in the hull.
  const size_t size = cuts.empty() ? hull.cols() : point.size();
  std::vector<Slab> slabs(cuts.begin(), cuts.end());
  for (size_t k = 0; k < size; ++k) {
    if (axes_[k].bounded || holds_input(axes_[k].input)) slabs.push_back(along_axis(size, ends[k]));
  }
  project_onto_hull(hull, slabs, point.first(size), hint);
}

void Region::enter_cuts(std::span<const Slab> cuts, std::span<const Interval> ends,
                        std::span<double> point) const {
  std::vector<Slab> slabs(cuts.begin(), cuts.end());
  for (const Interval& interval : ends) {
    if (axes_[interval.index].in_cut) slabs.push_back(along_axis(point.size(), interval));
  }
  // Held values may leave no such point by a rounding error. The answer is made exact later.
  for (const double tolerance : {slack, 1e3 * slack, 1e6 * slack}) {
    if (slabs.empty()) break;
    Numbers moved(point.begin(), point.end());
    if (!project_onto_slabs(slabs, moved, tolerance)) continue;
    std::ranges::copy(moved, point.begin());
    break;
  }
  for (const auto& [k, low, high] : ends) {
    if (axes_[k].bounded || axes_[k].in_cut || low == high)
      point[k] = std::clamp(point[k], low, high);
  }
}

double Region::strayed(NumberSpan design) {
  double distance = moving_.size() == numeric_.size() ? 0 : distance_from_hull(design);
  for (const auto& [normal, low, high] : tangents_at(design)) {
    double at = 0;
    double length = 0;
    for (const Axis& axis : axes_) {
      const double natural = from_input(design_[axis.variable], design[axis.input]);
      at += normal[axis.variable] * natural;
      length = std::hypot(length, normal[axis.variable] * unit(design_[axis.variable], natural));
    }
    const double beyond = std::max(at - high, low - at);
    if (beyond > 0) distance += beyond < length ? beyond / length : 1;
  }
  return distance;
}

double Region::distance_from_hull(NumberSpan design) {
  if (in_hull_.empty()) return 0;
  Numbers point = pick(design, in_hull_);
  ConvexCombination hint;
  project_onto_hull(hull_for(design), {}, point, hint);
  for (size_t k = 0; k < point.size(); ++k) point[k] -= design[in_hull_[k]];
  return std::sqrt(dot(point, point));
}

double Region::distance_from_data(NumberSpan design) const {
  const std::vector<size_t> chosen = chosen_levels(design);
  double distance = 0;
  for (size_t k = 0; k <= chosen.size() && !numeric_.empty(); ++k) {
    Matrix hull(0, numeric_.size());
    for (size_t row = 0; row < tested_.inputs.rows(); ++row) {
      const auto tested = tested_.inputs.row(row);
      if (k == chosen.size() || tested[chosen[k]] > 0) hull.append(pick(tested, numeric_));
    }
    if (hull.rows() == 0) continue;
    Numbers point = pick(design, numeric_);
    ConvexCombination hint;
    project_onto_hull(hull, {}, point, hint);
    for (size_t i = 0; i < point.size(); ++i)
      distance = std::max(distance, std::abs(point[i] - design[numeric_[i]]));
  }
  return distance;
}

bool Region::in_gap(NumberSpan design) const {
  const Matrix& tested = tested_.inputs;
  if (std::ranges::any_of(numeric_, [&](size_t i) { return skips(tested, i, design[i]); }))
    return true;
  // Rows that differ only in their categories are no neighbours.
  const auto nearest = [&](NumberSpan from, double beyond) {
    double least = HUGE_VAL;
    for (size_t row = 0; row < tested.rows(); ++row) {
      double sum = 0;
      for (const size_t i : numeric_) sum += std::pow(tested.row(row)[i] - from[i], 2);
      if (sum > beyond) least = std::min(least, sum);
    }
    return std::sqrt(least);
  };
  const double distance = nearest(design, -1);
  if (distance < region_policy.narrowest_gap) return false;
  Numbers spacings(std::min(spacing_samples, tested.rows()));
  for (size_t k = 0; k < spacings.size(); ++k)
    spacings[k] = nearest(tested.row(k * tested.rows() / spacings.size()), 0);
  std::ranges::sort(spacings);
  return distance > region_policy.gap_in_spacings * spacings[spacings.size() / 2];
}

}  // namespace sobbo::engine
