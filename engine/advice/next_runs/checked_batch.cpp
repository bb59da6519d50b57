#include "engine/advice/next_runs/checked_batch.hpp"

#include <set>

#include "engine/ensemble/widening.hpp"
#include "engine/problem/cells.hpp"
#include "engine/problem/names.hpp"
#include "engine/problem/untried.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/limits.hpp"
#include "engine/support/rows.hpp"
#include "engine/support/text.hpp"
#include "engine/table/number.hpp"

namespace sobbo::engine {
namespace {

/// In the inputs: a whole tested range beyond its end.
constexpr double far_out = 3;

/// A value that is new by intent needs no warning.
void warn_of_slip(const Variable& variable, double natural, Names& warnings) {
  const bool wild = !is_category(variable) && input_count(variable) > 0 &&
                    std::abs(to_input(variable, natural)) > far_out;
  if (!wild && !is_slip(variable, natural)) return;
  if (const auto warning = range_warning(variable, natural)) add_once(warnings, {&*warning, 1});
}

bool is_filled(const Table& table, const std::string& name) {
  return has_column(table, name) && missing_rows(table.column(name).values).empty();
}

Matrix contexts_in(const Table& table, std::string_view title, const Encoding& encoding,
                   std::span<const size_t> columns) {
  const std::vector<Variable> own = pick(encoding.context, columns);
  return given_values(table, title, own, std::vector<std::optional<double>>(own.size()),
                      limits::candidates);
}

void add_levels(const Levels& levels, const Encoding& encoding, CheckedBatch& checked) {
  const std::vector<Variable> columns = all_columns(encoding);
  const size_t i = variable_named(columns, levels.name, "a list of levels", "design or context");
  const Variable& variable = columns[i];
  Numbers values;
  for (const std::string& label : levels.labels) {
    values.push_back(natural_value(variable, {levels.name, label}));
    check_reach(variable, values.back());
    warn_of_slip(variable, values.back(), checked.warnings);
  }
  std::ranges::sort(values);
  values.erase(std::ranges::unique(values).begin(), values.end());
  if (i >= encoding.design.size()) {
    checked.context_levels[i - encoding.design.size()] = values;
    return;
  }
  if (!is_category(variable) && find_bound(checked.search.bounds, variable) == nullptr)
    checked.search.bounds.push_back({variable.name, values.front(), values.back()});
  checked.rules.push_back(
      {"the levels of " + quote(variable.name), i, overlap({}, {.values = values})});
}

void choose_contexts(const Batch& batch, const Encoding& encoding,
                     const std::vector<bool>& settable, CheckedBatch& checked) {
  const Variables contexts = encoding.context;
  const std::optional<Table>& candidates = checked.search.candidates;
  for (const std::string& name : batch.choose.value_or(Names()))
    variable_named(contexts, name, "--choose", "context");
  const auto wanted = [&](size_t i, bool by_default) {
    return batch.choose ? holds(*batch.choose, contexts[i].name) : by_default;
  };
  checked.chosen = indices_where(contexts.size(), [&](size_t i) {
    return candidates && wanted(i, true) && is_filled(*candidates, contexts[i].name);
  });
  if (candidates && !checked.chosen.empty()) {
    checked.candidate_contexts = contexts_in(*candidates, "candidates", encoding, checked.chosen);
    return;
  }
  checked.chosen = indices_where(contexts.size(), [&](size_t i) {
    return wanted(i, settable[i] || !checked.context_levels[i].empty());
  });
}

/// The rows with nothing in an outcome's column, or in any of its replicates.
std::vector<size_t> unfilled_rows(const Table& table, const std::string& outcome,
                                  const std::vector<Replicates>& replicates) {
  const auto repeats = std::ranges::find(replicates, outcome, &Replicates::name);
  std::vector<size_t> rows = sequence(table.rows());
  for (const std::string& name : repeats == replicates.end() ? Names{outcome} : repeats->columns) {
    if (!has_column(table, name)) continue;
    const Column& column = table.column(name);
    std::erase_if(rows, [&](size_t row) {
      const double cell = column.values[row];
      return !std::isnan(cell) &&
             (column.labels.empty() || !is_pending(column.labels[static_cast<size_t>(cell)]));
    });
  }
  return rows;
}

void add_pending(const Table& table, const Model::State& state, CheckedBatch& checked) {
  const Encoding& encoding = state.encoding;
  const OutcomeModel& model = state.outcomes[0];
  // A run is under way until the last of a formula's columns is filled in.
  std::set<size_t> open;
  for (const std::string& name : model.columns.empty() ? Names{model.name} : model.columns) {
    const auto blank = unfilled_rows(table, name, state.declared.replicates);
    open.insert(blank.begin(), blank.end());
  }
  if (std::ranges::none_of(encoding.design,
                           [&](const auto& one) { return has_column(table, one.name); }))
    refuse("the pending runs have none of the design columns");
  const std::vector<size_t> rows(open.begin(), open.end());
  if (rows.size() > limits::batch)
    refuse("there are {} pending runs; the limit is {}", rows.size(), limits::batch);
  if (rows.empty()) return;
  checked.pending =
      given_values(table, "pending runs", encoding.design,
                   assigned(encoding.design, checked.search.fixed), limits::candidates)
          .pick(rows);
  auto& [columns, natural] = checked.pending_contexts;
  columns = indices_where(encoding.context.size(),
                          [&](size_t i) { return is_filled(table, encoding.context[i].name); });
  natural = contexts_in(table, "pending runs", encoding, columns).pick(rows);
  for (size_t row = 0; row < rows.size(); ++row) {
    for (size_t i = 0; i < encoding.design.size(); ++i)
      warn_of_slip(encoding.design[i], checked.pending.row(row)[i], checked.warnings);
    for (size_t k = 0; k < columns.size(); ++k)
      warn_of_slip(encoding.context[columns[k]], natural.row(row)[k], checked.warnings);
  }
}

}  // namespace

void check_size(const Batch& batch) {
  if (batch.count < 1 || batch.count > limits::batch)
    refuse("the count is {}, but must be between 1 and {}", batch.count, limits::batch);
  for (const auto& [name, labels] : batch.levels) {
    if (labels.empty() || holds(labels, "")) refuse("a level of {} is empty", quote(name));
    if (labels.size() > limits::levels)
      refuse("{} is given {} levels; the limit is {}", quote(name), labels.size(), limits::levels);
    if (std::ranges::count(batch.levels, name, &Levels::name) > 1)
      refuse("{} has two lists of levels", quote(name));
  }
}

Encoding with_labels(Encoding encoding, const Search& search, const Batch& batch) {
  encoding = with_labels(with_labels(std::move(encoding), search),
                         {search.candidates ? &*search.candidates : nullptr,
                          batch.pending ? &*batch.pending : nullptr});
  for (const auto& [name, labels] : batch.levels)
    encoding = with_labels(std::move(encoding), {&Table().add_labels(name, labels)});
  return encoding;
}

CheckedBatch check_batch(const Batch& batch, const Search& search, const Model::State& state,
                         const std::vector<bool>& settable) {
  const Encoding& encoding = state.encoding;
  CheckedBatch checked{.search = search,
                       .context_levels = std::vector<Numbers>(encoding.context.size()),
                       .pending = Matrix(0, encoding.design.size())};
  for (const Levels& levels : batch.levels) add_levels(levels, encoding, checked);
  for (size_t i = 0; const auto& fixed : assigned(encoding.context, search.fixed)) {
    if (fixed && checked.context_levels[i].empty()) checked.context_levels[i] = {*fixed};
    ++i;
  }
  choose_contexts(batch, encoding, settable, checked);
  if (batch.pending) add_pending(*batch.pending, state, checked);
  return checked;
}

CheckedSearch check_search(const CheckedBatch& batch, const Model::State& state) {
  CheckedSearch checked = check_search(batch.search, state, batch.rules);
  if (!checked.candidates || !batch.candidate_contexts) return checked;
  const Candidates& all = *checked.candidates;
  const Matrix& contexts = *batch.candidate_contexts;
  Candidates kept =
      distinct_candidates(contexts.rows(), all.natural.cols(), [&](size_t row) -> NumberSpan {
        for (size_t k = 0; k < contexts.cols(); ++k) {
          const Numbers& listed = batch.context_levels[batch.chosen[k]];
          if (!listed.empty() && !std::ranges::binary_search(listed, contexts.row(row)[k]))
            return {};
        }
        const auto design = all.design_of[row];
        return design ? all.natural.row(*design) : NumberSpan();
      });
  if (kept.rows.empty()) refuse("no candidate has a context that --fix and --levels allow");
  checked.candidates = std::move(kept);
  return checked;
}

std::vector<Setting> context_settings(const Encoding& encoding, std::span<const size_t> columns,
                                      NumberSpan natural) {
  return to_settings(pick(encoding.context, columns), natural);
}

}  // namespace sobbo::engine
