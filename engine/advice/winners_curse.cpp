// The winner's curse: a search picks where the model errs in its favour (Smith and Winkler, 2006).
// Its size is estimated by a parametric bootstrap of that choice.
#include <algorithm>

#include "engine/advice/parts.hpp"
#include "engine/options/policy.hpp"
#include "engine/support/rows.hpp"

namespace sobbo::engine {
namespace {

constexpr size_t draws = 256;
constexpr size_t few_contexts = 32;
constexpr size_t most_neighbours = 48;
constexpr size_t steps_aside = 4;

/// The answer first, and then distinct designs that the search might have picked in its place.
Matrix rivals_of(const Inquiry& inquiry, const Solver& solver, const Solution& best) {
  const FeasibleSet& feasible = inquiry.checked.feasible;
  Matrix neighbours(0, best.natural.size());
  for (size_t i = 0; i < best.natural.size() && !inquiry.checked.candidates; ++i) {
    if (is_single(feasible.domains[i]) || neighbours.rows() > 8 * most_neighbours) continue;
    for (const Numbers& design : designs_along(feasible, best.natural, i, steps_aside))
      neighbours.append(design);
  }
  Matrix all = best.inputs;
  for (const Matrix& some :
       {encoded(feasible.variables, neighbours.pick(sample(neighbours.rows(), most_neighbours))),
        solver.minimizer.runners_up()}) {
    for (size_t row = 0; row < some.rows(); ++row) all.append(some.row(row));
  }
  std::vector<size_t> distinct = group_rows(all, 0, all.cols()).first_row;
  std::ranges::sort(distinct);
  return all.pick(distinct);
}

}  // namespace

Optimism winners_curse(const Inquiry& inquiry, Solver& solver, const Solution& best) {
  const Matrix designs = rivals_of(inquiry, solver, best);
  if (designs.rows() == 1) return {};
  const Conditions few{thin(solver.task.conditions.contexts, few_contexts, 0)};
  const Numbers merits = solver.minimizer.rough_merits(designs);
  Matrix errors = solver.outcome.draws(designs, few, draws, inquiry.seed);
  Numbers means(designs.rows());
  Numbers variances(designs.rows());
  for (size_t draw = 0; draw < draws; ++draw) add_scaled(means, 1.0 / draws, errors.row(draw));
  for (size_t draw = 0; draw < draws; ++draw) {
    add_scaled(errors.row(draw), -1, means);
    for (size_t k = 0; k < means.size(); ++k)
      variances[k] += std::pow(errors.row(draw)[k], 2) / draws;
  }
  double optimism = 0;
  for (size_t draw = 0; draw < draws; ++draw) {
    Numbers seen = merits;
    add_scaled(seen, 1, errors.row(draw));
    const auto winner = static_cast<size_t>(std::ranges::min_element(seen) - seen.begin());
    if (variances[winner] > 0)
      optimism -= errors.row(draw)[winner] / std::sqrt(variances[winner]) / draws;
  }
  optimism *= advice_policy.curse_share;
  return {optimism, optimism * std::sqrt(variances[0])};
}

}  // namespace sobbo::engine
