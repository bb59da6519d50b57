#include "engine/advice/solver.hpp"

#include <algorithm>

#include "engine/advice/requirements.hpp"
#include "engine/search/beam.hpp"
#include "engine/search/multistart.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/rows.hpp"

namespace sobbo::engine {
namespace {

constexpr Solver::Effort usual_effort = {128, usual_iterations, 8, usual_iterations};
/// The process is smooth, and each of its gradients is dear.
constexpr Solver::Effort light_effort = {16, 30, 3, 60};
/// The rough descents' ends are compared on this many contexts.
constexpr size_t ranking_contexts = 128;
/// With nothing to descend, so many designs are compared on all the contexts.
constexpr size_t valued_finalists = 32;
constexpr size_t usual_breadth = 512;

/// The process's prior has a bowl of its own, so it gets this share of a network's, and only on
/// seeming noise.
constexpr double bowl_without_signal = 0.2;

/// In an outcome's standard deviations. It grows while rounding breaks a limit.
constexpr double first_margin = 5e-4;
constexpr double margin_growth = 4;
constexpr int margin_tries = 6;

/// Pairs of a candidate and a context in the first sifting, and the candidates that it keeps.
constexpr size_t sifting_pairs = 400'000;
constexpr size_t sifted_candidates = 2048;
constexpr size_t candidates_at_once = 1024;

bool is_bayesian(const Inquiry& inquiry, const Forecaster& outcome) {
  const Method method = inquiry.state.summary.method;
  return has_process(outcome.ensemble()) && (method == Method::automatic || method == Method::gp);
}

double caution_of(const Inquiry& inquiry) {
  return inquiry.search.caution.value_or(inquiry.state.search.caution.value_or(0));
}

double curvature_of(const Inquiry& inquiry, const Forecaster& outcome) {
  double bowl = 1;
  if (is_bayesian(inquiry, outcome))
    bowl = outcome.ensemble().shows_signal ? 0 : bowl_without_signal;
  return caution_of(inquiry) * bowl * prior_curvature(outcome.noise(), outcome.rows());
}

std::vector<Slab> cuts_of(const System& system) {
  std::vector<Slab> cuts;
  for (const Linear& rule : system.linear) {
    Exact limit = rule.limit;
    std::vector<double> normal(rule.factors.size());
    for (size_t i = 0; i < normal.size(); ++i) {
      if (input_count(system.variables[i]) > 0) {
        normal[i] = rule.factors[i].to_double();
      } else {
        limit = limit - rule.factors[i] * Exact(system.domains[i].low);
      }
    }
    if (std::ranges::all_of(normal, [](double part) { return part == 0; })) continue;
    const double high = limit.to_double();
    cuts.push_back({std::move(normal), rule.relation == Relation::equal ? high : -HUGE_VAL, high});
  }
  return cuts;
}

/// A fixed number is a bound of no width, and is held only if that leaves nothing to descend.
Region region_of(const Inquiry& inquiry) {
  const System& system = inquiry.question.system;
  Region region(system.variables, inquiry.question.bounds, inquiry.state.tested, cuts_of(system));
  const std::vector<size_t> all = sequence(system.variables.size());
  const bool still = std::ranges::all_of(all, [&](size_t i) {
    return is_category(system.variables[i]) || is_single(system.domains[i]);
  });
  for (const size_t i : all) {
    if (is_single(system.domains[i]) && (still || is_category(system.variables[i]))) region.hold(i);
  }
  return region;
}

Matrix starts_of(const Inquiry& inquiry, const Region& region, const Matrix& hints) {
  const System& system = inquiry.question.system;
  Matrix starts = choose_starts(inquiry.state.tested, inquiry.search, inquiry.state.seed);
  for (size_t row = 0; row < hints.rows(); ++row) starts.append(hints.row(row));
  for (const size_t i : region.held_variables()) {
    const size_t first = input_count(system.variables.first(i));
    for (size_t row = 0; row < starts.rows(); ++row) {
      encode(system.variables.subspan(i, 1), {&system.domains[i].low, 1},
             starts.row(row).subspan(first));
    }
  }
  return starts;
}

}  // namespace

Solver::Solver(Inquiry& inquiry, Task task, const Matrix& hints)
    : inquiry_(inquiry),
      task_(std::move(task)),
      outcome_(inquiry.outcomes[task_.outcome]),
      effort_(is_bayesian(inquiry, outcome_) ? light_effort : usual_effort),
      region_(region_of(inquiry)),
      measure_(outcome_.blend(), task_.criterion),
      loss_(measure_, curvature_of(inquiry, outcome_), region_, inquiry.state.tested),
      starts_(starts_of(inquiry, region_, hints)),
      exact_(inquiry.runtime, loss_, &measure_, requirements_of(inquiry, task_)),
      few_(exact_.sample(task_.conditions.contexts, affordable(ranking_contexts), starts_)),
      rough_(aim_on(few_)) {
  if (is_bayesian(inquiry, outcome_))
    loss_.shun_doubt(*outcome_.blend().posterior(), caution_of(inquiry));
}

size_t Solver::affordable(size_t contexts) const {
  const Contexts& all = task_.conditions.contexts;
  size_t run = outcome_.blend().contexts_run(all);
  for (const OutcomeLimit& limit : task_.limits)
    run = std::max(run, inquiry_.outcomes[limit.outcome].blend().contexts_run(all));
  return is_plain(task_.criterion) && run <= 2 * contexts ? all.weights.size() : contexts;
}

Aim Solver::aim_on(const Contexts& contexts) {
  constexpr size_t probes = 4;
  const Matrix at = starts_.pick(sequence(std::min(probes, starts_.rows())));
  std::vector<Requirement> requirements = requirements_of(inquiry_, task_);
  for (Requirement& one : requirements) {
    const std::vector<double> all = one.outcome->mean_values(at, task_.conditions.contexts);
    const std::vector<double> some = one.outcome->mean_values(at, contexts);
    for (size_t row = 0; row < at.rows(); ++row)
      one.bound += one.sign * (some[row] - all[row]) / static_cast<double>(at.rows());
  }
  return {inquiry_.runtime, loss_, &measure_, std::move(requirements)};
}

Stage Solver::rough_stage() const {
  return {few_, affordable(effort_.rough_contexts), effort_.rough_iterations, false,
          exact_.is_simple() ? &task_.conditions.contexts : nullptr};
}

Stage Solver::final_stage() const {
  return {task_.conditions.contexts,
          exact_.is_simple() ? most_contexts : affordable(ranking_contexts),
          effort_.final_iterations, true};
}

const Ranking& Solver::explored() {
  if (!explored_) explored_.emplace(explore(rough_, rough_stage(), region_, starts_));
  return *explored_;
}

Ranking Solver::descend(Region region, const Matrix& starts) {
  Ranking ranking(rough_, rough_stage(), std::move(region), starts.cols());
  ranking.add(starts);
  return ranking;
}

Solution Solver::rounded(const Region& region, std::span<const double> inputs) {
  const System& system = inquiry_.question.system;
  size_t tries = usual_tries;
  const auto design =
      complete(system, plain_design(system, region, inputs), region.held_variables(), tries);
  auto printed = design ? printable(system, *design) : std::nullopt;
  if (!printed) fail("the search found no design that meets the constraints as it is printed");
  Solution solution = solution_at(system.variables, std::move(printed->design));
  solution.exact = printed->exact;
  solution.breach = breaches(solution.inputs)[0];
  return solution;
}

Solution Solver::finish(const Ranking& relaxed, size_t breadth) {
  const Ranking settled =
      settle_choices(rough_, rough_stage(), inquiry_.question.system, relaxed, breadth);
  const Region& region = settled.region();
  const bool still = region.numeric_inputs().empty();
  Matrix finalists = settled.best(still ? valued_finalists : effort_.finalists);
  Solution solution;
  for (int attempt = 0; attempt < margin_tries; ++attempt) {
    exact_.keep_clear(first_margin * std::pow(margin_growth, attempt));
    Ranking polished(exact_, final_stage(), region, finalists.cols());
    polished.add(finalists);
    finalists = polished.best(effort_.finalists);
    solution = rounded(region, finalists.row(0));
    if (still || solution.breach == 0) break;
  }
  return solution;
}

Solution Solver::best() {
  if (inquiry_.question.candidates) return best_candidates(1)[0];
  return finish(explored(), usual_breadth);
}

std::vector<Solution> Solver::best_candidates(size_t count) {
  const auto& candidates = inquiry_.question.candidates;
  if (!candidates) return {};
  const auto design = [&](size_t k) {
    return solution_at(inquiry_.question.system.variables, copy_row(candidates->plain, k));
  };
  const auto sort = [&](std::span<size_t> some, Aim& aim, const Stage& stage) {
    std::vector<double> merits;
    while (merits.size() < some.size()) {
      inquiry_.runtime.report("Searching", merits.size(), some.size());
      Matrix inputs(0, starts_.cols());
      for (size_t k = merits.size(); k < some.size() && inputs.rows() < candidates_at_once; ++k)
        inputs.append(design(some[k]).inputs.row(0));
      std::ranges::copy(aim.merits(inputs, stage), std::back_inserter(merits));
    }
    std::ranges::replace_if(merits, [](double merit) { return std::isnan(merit); }, HUGE_VAL);
    const std::vector<size_t> before(some.begin(), some.end());
    std::ranges::transform(ascending(merits), some.begin(), [&](size_t k) { return before[k]; });
  };
  std::vector<size_t> order = sequence(candidates->rows.size());
  if (order.size() * few_.weights.size() > sifting_pairs) {
    const Contexts fewer = thin(few_, std::max(sifting_pairs / order.size(), size_t{4}), 0);
    Aim aim = aim_on(fewer);
    sort(order, aim, {fewer, 0, 0, false});
    order.resize(std::min(order.size(), sifted_candidates));
  }
  sort(order, rough_, rough_stage());

  // The rough order forgives a slight breach, so more finalists may be needed.
  std::vector<Solution> kept;
  for (size_t size = valued_finalists;; size *= 4) {
    const auto finalists = std::span(order).first(std::min(size, order.size()));
    sort(finalists, exact_, final_stage());
    kept.clear();
    for (const size_t k : finalists.first(std::min(count, finalists.size()))) {
      Solution solution = design(k);
      solution.candidate = candidates->rows[k];
      solution.breach = breaches(solution.inputs)[0];
      if (kept.empty() || solution.breach == 0) kept.push_back(std::move(solution));
    }
    if ((kept[0].breach == 0 && kept.size() == count) || size >= order.size()) return kept;
  }
}

std::vector<double> Solver::figures(const Matrix& designs, const Contexts& contexts) {
  if (is_plain(task_.criterion)) return measure_.mean_values(designs, contexts);
  const Matrix outcomes = outcome_.blend().grid(designs, contexts);
  std::vector<double> result(designs.rows());
  for (size_t row = 0; row < result.size(); ++row)
    result[row] = figure(task_.criterion, outcomes.row(row), contexts.weights);
  return result;
}

std::vector<double> Solver::breaches(const Matrix& designs) {
  return exact_.breaches(designs, task_.conditions.contexts);
}

Matrix Solver::gradients(const Matrix& designs) {
  return loss_.mean_gradients(designs, task_.conditions.contexts);
}

}  // namespace sobbo::engine
