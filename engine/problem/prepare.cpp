#include "engine/problem/prepare.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "engine/options/policy.hpp"
#include "engine/problem/failures.hpp"
#include "engine/problem/inputs.hpp"
#include "engine/problem/measurements.hpp"
#include "engine/problem/names.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/limits.hpp"
#include "engine/support/rows.hpp"
#include "engine/support/text.hpp"
#include "engine/table/number.hpp"

namespace sobbo::engine {
namespace {

constexpr size_t fewest_rows = 3;

Variable describe(const Column& column, bool declared, std::span<const size_t> rows,
                  Names& warnings) {
  const Numbers cells = pick(column.values, rows);
  if (column.labels.empty() && !declared)
    return {column.name, {}, std::ranges::min(cells), std::ranges::max(cells)};
  Names levels = levels_of(column, cells, warnings);
  const auto word = std::ranges::find_if_not(levels, resembles_number);
  if (!declared && word != levels.end() && std::ranges::any_of(levels, resembles_number)) {
    warnings.push_back(
        fmt::format("column {} mixes numbers with text such as {}, and is treated as categories",
                    quote(column.name), quote(*word)));
  }
  const auto last = static_cast<double>(levels.size() - 1);
  return {column.name, std::move(levels), 0, last};
}

Matrix encode_rows(const Table& table, std::span<const Column* const> columns,
                   const Encoding& encoding, std::span<const size_t> rows) {
  const std::vector<Variable> variables = all_columns(encoding);
  const size_t count = input_count(variables);
  if (count > limits::inputs || count * rows.size() > limits::cells) {
    refuse(
        "the columns make {} inputs (one for each number and each level) in {} rows; the limits "
        "are {} inputs and {} rows x inputs",
        count, rows.size(), limits::inputs, limits::cells);
  }
  return encoded(variables, natural_values(table, columns, variables, rows));
}

std::optional<ScaleKind> declared_scale(const Problem& problem, const std::string& name) {
  const auto found = std::ranges::find(problem.scales, name, &ColumnScale::name);
  return found != problem.scales.end() ? std::optional(found->scale) : std::nullopt;
}

/// Gives a numeric column its declared scale, or else the one that its spacing suggests.
void set_scale(const Problem& problem, size_t column, const Numbers& cells, Variable& variable,
               std::vector<OpenScale>& open) {
  const std::optional<ScaleKind> declared = declared_scale(problem, variable.name);
  if (declared == ScaleKind::linear) return;
  if (declared && variable.low < 0)
    refuse("{} cannot be on a log scale, since it goes down to {}", quote(variable.name),
           variable.low);
  const std::optional<LogScale> log = log_scale_of(cells, declared.has_value());
  if (!log) return;
  // Nobody chose a context's values, so their skew says less.
  const double needed =
      column < problem.design.size() ? 0 : data_policy.context_spacing * log->spacings;
  if (declared || log->spacing_odds > needed) variable.knee = log->knee;
  if (!declared) open.push_back({column, *log});
}

OutcomeRange range_of(const Table& table, const Problem& problem, Keep keep, Prepared& prepared) {
  const std::string& name = prepared.outcome;
  const auto found = std::ranges::find(problem.ranges, name, &OutcomeRange::name);
  if (found == problem.ranges.end()) {
    Names later;
    prepared.open_range = !keep.scale;
    return keep.scale ? OutcomeRange{name}
                      : assumed_range(name, prepared.outcomes, prepared.sides, later);
  }
  const double low = found->low.value_or(-HUGE_VAL);
  const double high = found->high.value_or(HUGE_VAL);
  if (!(low < high))
    refuse("the range of {} is {}..{}, but its ends must rise", quote(name), low, high);
  const auto outside = indices_where(prepared.rows.size(), [&](size_t k) {
    return prepared.outcomes[k] < low || prepared.outcomes[k] > high;
  });
  if (outside.size() * 2 > prepared.rows.size()) {
    refuse("{} lies outside its range {}..{} in most rows, such as {} at {}; check the units",
           quote(name), low, high, prepared.outcomes[outside[0]],
           table.where(prepared.rows[outside[0]]));
  }
  if (!outside.empty()) {
    prepared.warnings.push_back(
        fmt::format("{} lies outside its range at {}, which is taken for an error of measurement",
                    quote(name), table.where(pick(prepared.rows, outside))));
  }
  const auto finite = [](double end) {
    return std::isinf(end) ? std::nullopt : std::optional(end);
  };
  return {name, finite(low), finite(high)};
}

/// Takes the outcomes of `prepared.rows` from `cells`.
void set_outcome(const Table& table, const Problem& problem, Keep keep, const OutcomeCells& cells,
                 Goal goal, Prepared& prepared) {
  const std::string& name = prepared.outcome = cells.column.name;
  const Numbers& outcomes = prepared.outcomes = pick(cells.column.values, prepared.rows);
  if (!cells.sides.empty()) prepared.sides = pick(cells.sides, prepared.rows);
  append(prepared.assumptions, cells.assumptions);
  const OutcomeRange range = range_of(table, problem, keep, prepared);
  prepared.scale = OutcomeScale::of(outcomes, goal, range);
  prepared.data.outcomes = prepared.scale.from_user(outcomes);
  const std::optional<ScaleKind> declared = declared_scale(problem, name);
  prepared.links =
      possible_links(outcomes, range, keep.scale ? declared.value_or(ScaleKind::linear) : declared);
}

/// With its marks of failure and its placeholders blank.
OutcomeCells measured(const Table& table, const Problem& problem, const Column& column,
                      std::span<const size_t> failed, Keep keep, Names& warnings) {
  OutcomeCells cells = outcome_cells(table, without_marks(column, problem.failed, failed));
  if (keep.placeholders) return cells;
  if (auto mended = without_placeholders(table, cells.column, warnings))
    cells.column = std::move(*mended);
  return cells;
}

/// 1 where there is an outcome, and 0 where the run failed.
Column successes(Column outcome, std::span<const size_t> failed) {
  for (double& cell : outcome.values) cell = std::isnan(cell) ? cell : 1;
  for (const size_t row : failed) outcome.values[row] = 0;
  return outcome;
}

void describe_columns(const Problem& problem, const InputColumns& inputs, Keep keep,
                      Prepared& result) {
  Encoding& encoding = result.encoding;
  for (size_t i = 0; i < inputs.columns.size(); ++i) {
    auto& variables = i < problem.design.size() ? encoding.design : encoding.context;
    const Column& column = *inputs.columns[i];
    Variable& variable = variables.emplace_back(
        describe(column, holds(problem.categorical, column.name), result.tried, result.warnings));
    if (!is_category(variable)) {
      const Numbers values = pick(column.values, result.tried);
      set_scale(problem, i, values, variable, result.open_scales);
      variable.dates = column.dates;
      if (keep.scale) result.open_scales.clear();
      if (i < problem.design.size()) variable.seen = seen_values(values);
    }
    if (input_count(variable) > 0) continue;
    result.warnings.push_back(
        fmt::format("column {} never varies, so its effect is unknown", quote(column.name)));
  }
  set_idle_levels(inputs.idle, encoding.design, result.assumptions);
  if (input_count(encoding.design) > 0) return;
  refuse("the design ({}) is the same in every row, so there is nothing to compare",
         fmt::join(problem.design, ", "));
}

void set_inputs(const Table& table, const InputColumns& inputs, Prepared& prepared) {
  prepared.data.design_inputs = input_count(prepared.encoding.design);
  prepared.data.inputs = encode_rows(table, inputs.columns, prepared.encoding, prepared.rows);
  prepared.data.occasions = occasions_of(inputs.occasions, prepared.rows, prepared.period);
}

/// The rows with a cell in all the columns, whose levels the encoding has.
std::vector<size_t> usable_rows(const Table& table, const InputColumns& inputs,
                                const Encoding& encoding) {
  Names unused;
  std::vector<size_t> rows = complete_rows(table, needed_columns(inputs), 0, unused);
  for (size_t i = 0; const Variable& variable : all_columns(encoding)) {
    const Column& column = *inputs.columns[i++];
    std::map<double, bool> known;
    std::erase_if(rows, [&](size_t row) {
      const double cell = column.values[row];
      if (!is_category(variable)) return input_count(variable) == 0 && cell != variable.low;
      const auto [entry, fresh] = known.try_emplace(cell);
      if (fresh) entry->second = holds(variable.levels, label_of(column, cell));
      return !entry->second;
    });
  }
  return rows;
}

}  // namespace

Prepared prepare(const Table& table, const Problem& problem, Keep keep,
                 std::span<const size_t> also_failed) {
  Prepared result;
  Names& warnings = result.warnings;
  const InputColumns inputs = input_columns(table, problem, keep, warnings);
  const Column& outcome = table.column(problem.outcome);
  add_once(warnings, outcome.warnings);
  std::vector<size_t> failed;
  std::ranges::set_union(marked_rows(outcome, problem.failed), also_failed,
                         std::back_inserter(failed));
  OutcomeCells cells = measured(table, problem, outcome, failed, keep, warnings);
  if (problem.failed.empty()) {
    doubt_failures(table, std::span(inputs.columns).first(problem.design.size()), problem.goal,
                   keep, cells.column, warnings);
  } else if (failed.empty()) {
    warnings.push_back(fmt::format("no cell of {} is {}, so no run counts as failed",
                                   quote(outcome.name), fmt::join(problem.failed, " or ")));
  }
  const Column ended = successes(cells.column, failed);
  std::vector<const Column*> needed = needed_columns(inputs);
  needed.push_back(&ended);
  result.tried = complete_rows(table, needed, fewest_rows, warnings);
  for (const size_t row : result.tried)
    (ended.values[row] == 1 ? result.rows : result.failed).push_back(row);
  if (result.rows.size() < fewest_rows) {
    refuse("a fit needs at least {} runs that did not fail, and the table has {}", fewest_rows,
           result.rows.size());
  }
  describe_columns(problem, inputs, keep, result);
  set_outcome(table, problem, keep, cells, problem.goal, result);
  if (!problem.standard_error.empty())
    result.errors = standard_errors(table, problem.standard_error, result.rows, warnings);
  result.period = period_of(inputs.occasions, result.rows);
  set_inputs(table, inputs, result);
  return result;
}

Prepared prepare_other(const Table& table, const Problem& problem, const Prepared& main,
                       const std::string& outcome, Goal goal, Keep keep) {
  Prepared result{.encoding = main.encoding, .secondary = true, .period = main.period};
  Names unused;
  const InputColumns inputs = input_columns(table, problem, keep, unused);
  for (const std::string& warning : table.column(outcome).warnings) {
    if (!holds(main.warnings, warning)) result.warnings.push_back(warning);
  }
  const OutcomeCells read =
      measured(table, problem, table.column(outcome), main.failed, keep, result.warnings);
  std::vector<size_t> absent;
  size_t expected = 0;
  for (const size_t row : usable_rows(table, inputs, main.encoding)) {
    const bool known = !std::isnan(read.column.values[row]);
    if (!known && !std::ranges::binary_search(main.rows, row)) continue;
    (known ? result.rows : absent).push_back(row);
    ++expected;
  }
  if (result.rows.size() < fewest_rows) {
    refuse("a fit needs at least {} rows with {}, and the table has {}", fewest_rows,
           quote(outcome), result.rows.size());
  }
  if (!absent.empty()) {
    result.warnings.push_back(
        fmt::format("it is missing in {} of {} rows ({}), and was learned from the rest",
                    absent.size(), expected, table.where(absent)));
  }
  set_outcome(table, problem, keep, read, goal, result);
  set_inputs(table, inputs, result);
  return result;
}

Prepared prepare_success(const Table& table, const Problem& problem, const Prepared& main,
                         Keep keep) {
  Prepared result{
      .encoding = main.encoding, .rows = main.tried, .secondary = true, .period = main.period};
  Names unused;
  const Column ended =
      successes({std::string(success_name), Numbers(table.rows()), {}}, main.failed);
  set_outcome(table, {.ranges = {{ended.name, 0, 1}}}, {.scale = true}, {ended}, Goal::minimize,
              result);
  set_inputs(table, input_columns(table, problem, keep, unused), result);
  return result;
}

}  // namespace sobbo::engine
