#include "engine/search/region.hpp"

#include <algorithm>
#include <cmath>

#include "engine/support/fail.hpp"
#include "engine/support/limits.hpp"
#include "engine/support/text.hpp"

namespace sobbo::engine {
namespace {

/// Runs that a hull needs, for each of the corners of a simplex in its dimension.
constexpr double runs_per_corner = 4;
/// In units of the tested range. Beyond this a network's output is only its asymptote.
constexpr double farthest_bound = 1e6;
/// The numbers that the cache of hulls may hold.
constexpr size_t cached_numbers = size_t{1} << 23U;
/// In a gap, the nearest tested design is this far, and this many times as far as is usual.
constexpr double narrowest_gap = 0.4;
constexpr double gap_in_spacings = 3;
constexpr size_t spacing_samples = 64;

void check_bound(const Bound& bound, std::span<const Variable> design) {
  const auto variable = std::ranges::find(design, bound.name, &Variable::name);
  if (variable == design.end()) {
    std::vector<std::string> names(design.size());
    std::ranges::transform(design, names.begin(), &Variable::name);
    refuse("a bound names {}, which is no design column. {}", quote(bound.name),
           suggest(bound.name, names));
  }
  if (is_category(*variable))
    refuse("{} is a category, so it cannot have a bound", quote(bound.name));
  if (!std::isfinite(bound.low) || !std::isfinite(bound.high) || bound.low > bound.high) {
    refuse("the bound on {} is {}..{}, but must be two finite numbers, the lower first",
           quote(bound.name), bound.low, bound.high);
  }
  if (input_count(*variable) > 0 &&
      std::max(-to_input(*variable, bound.low), to_input(*variable, bound.high)) >
          2 * farthest_bound) {
    refuse(
        "the bound {}..{} on {} reaches over a million times the tested range {}..{} beyond it; "
        "check its units",
        bound.low, bound.high, quote(bound.name), variable->low, variable->high);
  }
}

}  // namespace

void check_search(const Search& search, std::span<const Variable> design) {
  if (search.starts < 1 || search.starts > limits::starts) {
    refuse("starts is {}, but must be between 1 and {}", search.starts, limits::starts);
  }
  if (const double caution = search.caution.value_or(0);
      std::isnan(caution) || caution < 0 || caution > limits::caution) {
    refuse("caution is {}, but must be between 0 and {}", caution, limits::caution);
  }
  for (const Bound& bound : search.bounds) {
    check_bound(bound, design);
    if (std::ranges::count(search.bounds, bound.name, &Bound::name) > 1)
      refuse("{} has two bounds", quote(bound.name));
  }
}

const Bound* find_bound(std::span<const Bound> bounds, const Variable& variable) {
  const auto found = std::ranges::find(bounds, variable.name, &Bound::name);
  return found == bounds.end() ? nullptr : &*found;
}

Bound range_of(std::span<const Bound> bounds, const Variable& variable) {
  const Bound* bound = find_bound(bounds, variable);
  return bound != nullptr ? *bound : Bound{variable.name, variable.low, variable.high};
}

Region::Region(std::span<const Variable> design, std::span<const Bound> bounds,
               const TestedDesigns& tested)
    : tested_(tested) {
  size_t input = 0;
  for (const Variable& variable : design) {
    const size_t count = input_count(variable);
    if (count == 0) continue;
    if (is_category(variable)) {
      choices_.push_back({input, count});
      input += count;
      continue;
    }
    const Bound* bound = find_bound(bounds, variable);
    if (bound != nullptr)
      bounded_.push_back({input, to_input(variable, bound->low), to_input(variable, bound->high)});
    if (bound == nullptr || (bound->low >= variable.low && bound->high <= variable.high)) {
      if (bound != nullptr)
        narrowed_.push_back({in_hull_.size(), bounded_.back().low, bounded_.back().high});
      in_hull_.push_back(input);
    }
    numeric_.push_back(input++);
  }
  if (bounded_.size() == numeric_.size()) in_hull_.clear();
}

double Region::steepest(std::span<const double> gradient) const {
  double most = 0;
  for (const size_t i : numeric_) most = std::max(most, std::abs(gradient[i]));
  return most;
}

std::vector<size_t> Region::chosen_levels(std::span<const double> design) const {
  std::vector<size_t> chosen;
  for (const Choice& choice : choices_) {
    const auto own = design.subspan(choice.first, choice.levels);
    chosen.push_back(choice.first +
                     static_cast<size_t>(std::ranges::max_element(own) - own.begin()));
  }
  return chosen;
}

const Matrix& Region::hull_for(std::span<const double> design) {
  const std::vector<size_t> chosen = chosen_levels(design);
  if (const auto cached = hulls_.find(chosen); cached != hulls_.end()) return cached->second;
  if (hulls_.size() * tested_.inputs.rows() * in_hull_.size() > cached_numbers) hulls_.clear();

  Matrix hull(0, in_hull_.size());
  double runs = 0;
  const double enough = runs_per_corner * static_cast<double>(in_hull_.size() + 1);
  for (auto shared = std::ssize(chosen); shared >= 0 && runs < enough; --shared) {
    for (size_t row = 0; row < tested_.inputs.rows(); ++row) {
      const auto tested = tested_.inputs.row(row);
      if (std::ranges::count_if(chosen, [&](size_t input) { return tested[input] > 0; }) != shared)
        continue;
      hull.append(pick(tested, in_hull_));
      runs += tested_.runs[row];
    }
  }
  return hulls_[chosen] = std::move(hull);
}

void Region::project(std::span<double> design, Mixture& hint) {
  if (!in_hull_.empty()) {
    std::vector<double> point = pick(design, in_hull_);
    project_onto_hull(hull_for(design), narrowed_, point, hint);
    for (size_t i = 0; i < point.size(); ++i) design[in_hull_[i]] = point[i];
  }
  for (const auto& [input, low, high] : bounded_)
    design[input] = std::clamp(design[input], low, high);
}

double Region::distance_from_data(std::span<const double> design) const {
  const std::vector<size_t> chosen = chosen_levels(design);
  double distance = 0;
  for (size_t k = 0; k <= chosen.size() && !numeric_.empty(); ++k) {
    Matrix hull(0, numeric_.size());
    for (size_t row = 0; row < tested_.inputs.rows(); ++row) {
      const auto tested = tested_.inputs.row(row);
      if (k == chosen.size() || tested[chosen[k]] > 0) hull.append(pick(tested, numeric_));
    }
    if (hull.rows() == 0) continue;
    std::vector<double> point = pick(design, numeric_);
    Mixture hint;
    project_onto_hull(hull, {}, point, hint);
    for (size_t i = 0; i < point.size(); ++i)
      distance = std::max(distance, std::abs(point[i] - design[numeric_[i]]));
  }
  return distance;
}

bool Region::in_gap(std::span<const double> design) const {
  const Matrix& tested = tested_.inputs;
  // Rows that differ only in their categories are no neighbours.
  const auto nearest = [&](std::span<const double> from, double beyond) {
    double least = HUGE_VAL;
    for (size_t row = 0; row < tested.rows(); ++row) {
      double sum = 0;
      for (const size_t i : numeric_) sum += std::pow(tested.row(row)[i] - from[i], 2);
      if (sum > beyond) least = std::min(least, sum);
    }
    return std::sqrt(least);
  };
  const double distance = nearest(design, -1);
  if (distance < narrowest_gap) return false;
  std::vector<double> spacings(std::min(spacing_samples, tested.rows()));
  for (size_t k = 0; k < spacings.size(); ++k)
    spacings[k] = nearest(tested.row(k * tested.rows() / spacings.size()), 0);
  std::ranges::sort(spacings);
  return distance > gap_in_spacings * spacings[spacings.size() / 2];
}

}  // namespace sobbo::engine
