#include "engine/search/beam.hpp"

#include <algorithm>
#include <array>
#include <set>

#include "engine/support/fail.hpp"

namespace sobbo::engine {
namespace {

constexpr size_t fewest_children = 4;
constexpr size_t narrowest = 16;
constexpr size_t widest = 256;
/// With nothing left to descend, a design costs so much less.
constexpr size_t leaves_per_descent = 4;
/// So many values in a row that the system forbids end the search on that side.
constexpr size_t most_misses = 32;
constexpr size_t tries_per_value = 500;

/// Up to `count` designs like `parent`, each with another value of `variable`. The region holds the
/// variables before it.
std::vector<std::vector<double>> children_of(const System& system, const Region& region,
                                             std::span<const double> parent, size_t variable,
                                             size_t count) {
  std::vector<double> design = plain_design(system, region, parent);
  std::vector<size_t> held = region.held_variables();
  size_t tries = usual_tries;
  const auto sure = complete(system, design, held, tries);
  if (!sure) return {};
  std::vector<std::vector<double>> children = {*sure};
  held.push_back(variable);
  const Domain& domain = system.domains[variable];
  const double centre = (*sure)[variable];
  std::array<std::optional<double>, 2> next = {allowed_past(domain, centre, -1),
                                               allowed_past(domain, centre, 1)};
  std::array<size_t, 2> misses = {};
  for (size_t side = design[variable] > centre ? 1 : 0;
       children.size() < count && (next[0] || next[1]); side = 1 - side) {
    std::optional<double>& value = next.at(side);
    if (!value) continue;
    design[variable] = *value;
    tries = tries_per_value;
    const auto child = complete(system, design, held, tries);
    if (child) children.push_back(*child);
    misses.at(side) = child ? 0 : misses.at(side) + 1;
    value = allowed_past(domain, design[variable], side == 0 ? -1 : 1);
    if (misses.at(side) == most_misses) value.reset();
  }
  return children;
}

/// The numeric variables with a step or a list of values that the region does not hold yet.
/// Those with the fewest values come first.
std::vector<size_t> open_choices(const System& system, const Region& region) {
  std::vector<size_t> choices;
  for (size_t i = 0; i < system.domains.size(); ++i) {
    if (is_discrete(system.domains[i]) && input_count(system.variables[i]) > 0 &&
        std::ranges::count(region.held_variables(), i) == 0)
      choices.push_back(i);
  }
  std::ranges::stable_sort(choices, {}, [&](size_t i) { return value_count(system.domains[i]); });
  return choices;
}

}  // namespace

std::vector<double> plain_design(const System& system, const Region& region,
                                 std::span<const double> inputs) {
  std::vector<double> design = decode(system.variables, inputs);
  for (const size_t i : region.held_variables())
    design[i] = nearest_allowed(system.domains[i], design[i]);
  return design;
}

Ranking settle_choices(Aim& aim, const Stage& stage, const System& system, const Ranking& relaxed,
                       size_t breadth) {
  const std::vector<size_t> choices = open_choices(system, relaxed.region());
  const size_t cols = input_count(system.variables);
  std::optional<Ranking> ranking(relaxed);
  for (const size_t variable : choices) {
    Region region = ranking->region();
    region.hold(variable);
    const size_t budget = std::clamp(breadth / choices.size(), narrowest, widest) *
                          (region.numeric_inputs().empty() ? leaves_per_descent : 1);
    const auto fewest = static_cast<size_t>(
        std::min(value_count(system.domains[variable]), static_cast<double>(fewest_children)));
    const Matrix parents = ranking->best(budget / fewest);
    Matrix starts(0, cols);
    std::set<std::vector<double>> known;
    std::vector<double> inputs(cols);
    for (size_t row = 0; row < parents.rows(); ++row) {
      aim.runtime().report("Searching", row, parents.rows());
      for (const auto& child : children_of(system, ranking->region(), parents.row(row), variable,
                                           budget / parents.rows())) {
        encode(system.variables, child, inputs);
        if (known.insert(inputs).second) starts.append(inputs);
      }
    }
    if (starts.rows() == 0)
      fail("the search found no design whose allowed values meet the constraints");
    ranking.emplace(aim, stage, std::move(region), cols).add(starts);
  }
  return *ranking;
}

}  // namespace sobbo::engine
