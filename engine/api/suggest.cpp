// The public ways to the next runs.
#include "sobbo/suggest.hpp"

#include <set>

#include "engine/advice/next_runs/checked_batch.hpp"
#include "engine/advice/next_runs/next_runs.hpp"
#include "engine/constraints/formulas.hpp"
#include "engine/ensemble/widening.hpp"
#include "engine/problem/names.hpp"
#include "engine/support/rows.hpp"
#include "engine/support/text.hpp"
#include "engine/table/labeller.hpp"
#include "engine/table/stacked.hpp"

namespace sobbo {

using namespace engine;

namespace {

/// It has a row for each repeat.
Table with_outcome_column(const Table& given, Problem problem) {
  if (given.rows() == 0) return given;
  const Table table = stack_replicates(given, problem.replicates);
  return with_formulas(table, std::array{problem.outcome}, true, problem).value_or(table);
}

/// A sheet that is half filled in is given both ways, and its blank rows have not failed.
Table without_pending(const Table& table, const Problem& problem, const Table& pending) {
  const auto design_in = [&](const Table& source, size_t row) {
    Names labels;
    for (const std::string& name : problem.design) {
      const double cell = has_column(source, name) ? source.column(name).values[row] : std::nan("");
      labels.push_back(std::isnan(cell) ? "" : label_of(source.column(name), cell));
    }
    return labels;
  };
  std::set<Names> under_way;
  for (size_t row = 0; row < pending.rows(); ++row) under_way.insert(design_in(pending, row));
  const Numbers outcomes = with_outcome_column(table, problem).column(problem.outcome).values;
  const size_t repeats = outcomes.size() / table.rows();
  return table.select(indices_where(table.rows(), [&](size_t row) {
    const auto own = std::span(outcomes).subspan(row * repeats, repeats);
    return !std::ranges::all_of(own, [](double cell) { return std::isnan(cell); }) ||
           !under_way.contains(design_in(table, row));
  }));
}

}  // namespace

Suggestions Model::suggest(const Batch& batch, const Search& search, const Run& run) const {
  check_size(batch);
  const auto wide = widened(state_, with_labels(state_->encoding, search, batch));
  const State& state = *wide;
  // An assumption: it rates a few thousand designs, in about as many calls as a search makes.
  const Load load = query_load(state, 4000, 100);
  Suggestions result;
  const auto fresh = on_device(run, load, [&](const Runtime& runtime) {
    result = next_runs(runtime, state, search, batch);
  });
  add_once(result.warnings, state.device_warnings);
  add_once(result.warnings, fresh);
  result.model = *this;
  return result;
}

Suggestions suggest(const Table& table, const Problem& problem, const Batch& batch,
                    const Options& options) {
  check_size(batch);
  const Problem whole = with_outcome(problem, options.search);
  std::optional<Table> finished;
  if (batch.pending && table.rows() > 0) finished = without_pending(table, whole, *batch.pending);
  const Table& runs = finished ? *finished : table;
  const auto reason = too_little_to_fit(with_outcome_column(runs, whole), whole);
  if (!reason) return fit(runs, whole, options).suggest(batch, options.search, options.run);
  Suggestions plan = first_runs(*StackedTable(runs, whole.replicates), whole, batch, options);
  if (runs.rows() > 0)
    plan.warnings.insert(plan.warnings.begin(), *reason + ", so this is a space-filling plan");
  return plan;
}

}  // namespace sobbo
