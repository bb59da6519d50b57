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

Region::Region(std::span<const Variable> design, std::span<const Bound> bounds,
               const TestedDesigns& tested)
    : tested_(tested) {
  size_t input = 0;
  for (const Variable& variable : design) {
    const size_t count = input_count(variable);
    if (count == 0) continue;
    if (is_category(variable)) {
      choices_.push_back({input, count});
    } else if (const Bound* bound = find_bound(bounds, variable)) {
      bounded_.push_back({input, to_input(variable, bound->low), to_input(variable, bound->high)});
    } else {
      unbounded_.push_back(input);
    }
    if (!is_category(variable)) numeric_.push_back(input);
    input += count;
  }
}

const Matrix& Region::hull_for(std::span<const double> design) {
  std::vector<size_t> chosen;
  for (const Choice& choice : choices_) {
    const auto own = design.subspan(choice.first, choice.levels);
    chosen.push_back(choice.first +
                     static_cast<size_t>(std::ranges::max_element(own) - own.begin()));
  }
  if (const auto cached = hulls_.find(chosen); cached != hulls_.end()) return cached->second;
  if (hulls_.size() * tested_.inputs.rows() * unbounded_.size() > cached_numbers) hulls_.clear();

  Matrix hull(0, unbounded_.size());
  double runs = 0;
  const double enough = runs_per_corner * static_cast<double>(unbounded_.size() + 1);
  for (auto shared = std::ssize(chosen); shared >= 0 && runs < enough; --shared) {
    for (size_t row = 0; row < tested_.inputs.rows(); ++row) {
      const auto tested = tested_.inputs.row(row);
      if (std::ranges::count_if(chosen, [&](size_t input) { return tested[input] > 0; }) != shared)
        continue;
      hull.append(pick(tested, unbounded_));
      runs += tested_.runs[row];
    }
  }
  return hulls_[chosen] = std::move(hull);
}

void Region::project(std::span<double> design, Mixture& hint) {
  for (const auto& [input, low, high] : bounded_)
    design[input] = std::clamp(design[input], low, high);
  if (unbounded_.empty()) return;
  std::vector<double> point = pick(design, unbounded_);
  project_onto_hull(hull_for(design), point, hint);
  for (size_t i = 0; i < point.size(); ++i) design[unbounded_[i]] = point[i];
}

}  // namespace sobbo::engine
