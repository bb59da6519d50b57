#include "engine/advice/edges.hpp"

#include <algorithm>

namespace sobbo::engine {
namespace {

/// In the outcome's standard deviations: a slope that is worth a word.
constexpr double least_slope = 0.03;
/// The share of its range within which a setting touches a constraint.
constexpr double touching = 1e-3;

/// The part of `move`, from `design`, that the region takes back.
std::vector<double> blocked(Region& region, std::span<const double> design,
                            std::vector<double> move) {
  for (size_t i = 0; i < move.size(); ++i) move[i] += design[i];
  std::vector<double> allowed = move;
  Mixture hint;
  region.project(allowed, hint);
  for (size_t i = 0; i < move.size(); ++i) move[i] -= allowed[i];
  return move;
}

/// For each input, whether the region holds back a small move downhill. A direction that is closed
/// both ways, as across a mixture's plane, is no edge.
std::vector<bool> held_back(Region& region, std::span<const double> design,
                            std::span<const double> gradient) {
  constexpr double nudge = 0.01;
  const double steepest = region.steepest(gradient);
  std::vector<bool> held(design.size());
  if (steepest == 0 || !std::isfinite(steepest)) return held;
  std::vector<double> move(design.size());
  for (const size_t i : region.numeric_inputs()) move[i] = -nudge * gradient[i] / steepest;
  const std::vector<double> ahead = blocked(region, design, move);
  std::ranges::transform(ahead, move.begin(), std::negate{});
  const std::vector<double> behind = blocked(region, design, move);
  for (size_t i = 0; i < held.size(); ++i)
    held[i] = std::abs(ahead[i] + behind[i]) > nudge / 20 && std::abs(gradient[i]) > least_slope;
  return held;
}

/// Whether one step of variable `i`, or a slight move, would break an inequality.
bool is_constrained(const System& system, std::span<const double> plain, size_t i) {
  const Domain& domain = system.domains[i];
  return std::ranges::any_of(system.linear, [&](const Linear& rule) {
    const double toward = rule.factors[i].sign();
    if (toward == 0 || rule.relation == Relation::equal) return false;
    const double slight =
        touching * std::min(2 * unit(system.variables[i], plain[i]), domain.high - domain.low);
    const auto next =
        allowed_past(domain, plain[i] + (is_discrete(domain) ? 0 : toward * slight), toward);
    ExactVector moved(plain.begin(), plain.end());
    moved[i] = Exact(next.value_or(plain[i]));
    return !holds(rule, moved);
  });
}

/// Whether the next value downhill of a discrete setting is better, but lies outside the hull.
bool is_step_held_back(Solver& solver, const Solution& best, size_t i, double slope) {
  const System& system = solver.inquiry().question.system;
  const size_t input = input_count(system.variables.first(i));
  std::vector<double> plain = best.plain;
  plain[i] = allowed_past(system.domains[i], plain[i], slope > 0 ? -1 : 1).value_or(plain[i]);
  const Solution next = solution_at(system.variables, plain);
  const double mean_slope = (slope + solver.gradients(next.inputs).row(0)[input]) / 2;
  if (mean_slope * slope <= 0 || std::abs(mean_slope) < least_slope ||
      solver.breaches(next.inputs)[0] > 0)
    return false;
  Region region = solver.region();
  region.hold(i);
  return region.strayed(next.inputs.row(0)) > touching;
}

}  // namespace

std::vector<Edge> edges(Solver& solver, const Solution& best) {
  const Question& question = solver.inquiry().question;
  const System& system = question.system;
  std::vector<Edge> result(best.plain.size());
  if (question.candidates) return result;
  const Matrix gradient = solver.gradients(best.inputs);
  Region region = solver.region();
  const std::vector<bool> held = held_back(region, best.inputs.row(0), gradient.row(0));
  std::vector<bool> held_by_cuts(held.size());
  if (!system.linear.empty()) {
    Region open = region.without_hull();
    held_by_cuts = held_back(open, best.inputs.row(0), gradient.row(0));
  }
  for (size_t i = 0, input = 0; i < result.size(); input += input_count(system.variables[i++])) {
    const Domain& domain = system.domains[i];
    if (is_category(system.variables[i]) || is_single(domain)) continue;
    const bool bounded = find_bound(question.bounds, system.variables[i]) != nullptr;
    if (best.plain[i] == domain.low) {
      result[i] = bounded ? Edge::lower_bound : Edge::lowest_tested;
    } else if (best.plain[i] == domain.high) {
      result[i] = bounded ? Edge::upper_bound : Edge::highest_tested;
    } else if (is_constrained(system, best.plain, i)) {
      result[i] = Edge::constraint;
    } else if (is_discrete(domain) ? is_step_held_back(solver, best, i, gradient.row(0)[input])
                                   : held[input] && !held_by_cuts[input]) {
      result[i] = Edge::tested_region;
    }
  }
  return result;
}

}  // namespace sobbo::engine
