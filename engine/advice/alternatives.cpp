#include "engine/advice/alternatives.hpp"

#include <algorithm>
#include <array>

#include "engine/advice/appraisal.hpp"
#include "engine/search/beam.hpp"

namespace sobbo::engine {
namespace {

/// Shares of a range. The moves are a little over multiples of what counts as different.
constexpr double apart = 0.1;
constexpr std::array moves = {-0.105, 0.105, -0.21, 0.21, -0.315, 0.315, -0.42, 0.42};
constexpr size_t explored_leads = 64;
constexpr size_t tries_for_each = 6;
constexpr size_t breadth = 32;
/// Farther outside the tested region, in the engine's units, a lead is dropped.
constexpr double astray = 0.01;

/// A rough design, in the region that keeps it different.
struct Lead {
  double merit;
  Region region;
  std::vector<double> inputs;
};

double width_of(const System& system, size_t i) {
  const Variable& variable = system.variables[i];
  return to_input(variable, system.domains[i].high) - to_input(variable, system.domains[i].low);
}

bool differ(const System& system, std::span<const double> a, std::span<const double> b) {
  for (size_t i = 0; i < a.size(); ++i) {
    const Variable& variable = system.variables[i];
    if (a[i] == b[i] || is_single(system.domains[i])) continue;
    if (is_category(variable) || std::abs(to_input(variable, a[i]) - to_input(variable, b[i])) >=
                                     apart * (1 - 1e-9) * width_of(system, i))
      return true;
  }
  return false;
}

/// The best design with variable `i` moved by each of the moves that the rules allow.
Matrix moved_aside(const System& system, const Solution& best, size_t i) {
  const Variable& variable = system.variables[i];
  const Domain& domain = system.domains[i];
  Matrix starts(0, best.inputs.cols());
  for (const double move : moves) {
    const double wanted =
        from_input(variable, to_input(variable, best.plain[i]) + move * width_of(system, i));
    const auto value = allowed_from(domain, wanted, move);
    if (!value) continue;
    std::vector<double> design = best.plain;
    design[i] = *value;
    size_t tries = usual_tries / 10;
    if (const auto allowed = complete(system, design, {&i, 1}, tries))
      starts.append(solution_at(system.variables, *allowed).inputs.row(0));
  }
  return starts;
}

/// The other ends of the search, and the best design with each number held aside in turn.
std::vector<Lead> leads_of(Solver& solver, const Solution& best) {
  const System& system = solver.inquiry().question.system;
  std::vector<Lead> leads;
  const auto add = [&](const Ranking& ranking, size_t count) {
    const Matrix ends = ranking.best(count);
    const std::vector<double> merits = ranking.merits(count);
    Region region = ranking.region();
    for (size_t row = 0; row < ends.rows(); ++row) {
      if (region.strayed(ends.row(row)) < astray)
        leads.push_back({merits[row], region, copy_row(ends, row)});
    }
  };
  add(solver.explored(), explored_leads);
  for (size_t i = 0; i < system.variables.size(); ++i) {
    if (is_category(system.variables[i]) || is_single(system.domains[i])) continue;
    Region region = solver.region();
    region.hold(i);
    if (const Matrix starts = moved_aside(system, best, i); starts.rows() > 0)
      add(solver.descend(region, starts), moves.size());
  }
  return leads;
}

/// `best` and those that follow it.
std::vector<Solution> distinct_designs(Solver& solver, const Solution& best, size_t count) {
  const System& system = solver.inquiry().question.system;
  const std::vector<Lead> leads = leads_of(solver, best);
  std::vector<const Lead*> order(leads.size());
  std::ranges::transform(leads, order.begin(), [](const Lead& lead) { return &lead; });
  std::ranges::stable_sort(order, {}, &Lead::merit);
  std::vector<Solution> kept = {best};
  const auto is_new = [&](std::span<const double> plain) {
    return std::ranges::all_of(
        kept, [&](const Solution& one) { return differ(system, plain, one.plain); });
  };
  size_t tries = tries_for_each * count;
  for (const Lead* lead : order) {
    if (kept.size() > count || tries == 0) break;
    if (!is_new(plain_design(system, lead->region, lead->inputs))) continue;
    --tries;
    Solution next = solver.finish(solver.descend(lead->region, lone_row(lead->inputs)), breadth);
    if (next.breach == 0 && is_new(next.plain)) kept.push_back(std::move(next));
  }
  return kept;
}

}  // namespace

std::vector<Comparison> alternatives(Solver& solver, const Solution& best, size_t count) {
  std::vector<Comparison> result;
  for (const Solution& one : solver.inquiry().question.candidates
                                 ? solver.best_candidates(count + 1)
                                 : distinct_designs(solver, best, count)) {
    if (one.plain != best.plain && result.size() < count)
      result.push_back(compare(solver.inquiry(), solver.task(), one, best));
  }
  std::ranges::stable_sort(result, {}, [](const Comparison& one) { return one.loss.value; });
  return result;
}

}  // namespace sobbo::engine
