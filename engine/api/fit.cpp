// The public ways to fit a model.
#include <algorithm>
#include <boost/container_hash/hash.hpp>
#include <cmath>
#include <set>
#include <utility>

#include "engine/constraints/checked_search.hpp"
#include "engine/constraints/formulas.hpp"
#include "engine/ensemble/independence.hpp"
#include "engine/ensemble/own_effects.hpp"
#include "engine/ensemble/predictive.hpp"
#include "engine/ensemble/screening.hpp"
#include "engine/ensemble/widening.hpp"
#include "engine/options/description.hpp"
#include "engine/problem/dataset.hpp"
#include "engine/problem/descriptors.hpp"
#include "engine/problem/failures.hpp"
#include "engine/problem/names.hpp"
#include "engine/problem/prepare.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/rows.hpp"
#include "engine/support/team.hpp"
#include "engine/support/text.hpp"
#include "engine/table/number.hpp"
#include "engine/table/stacked.hpp"

namespace sobbo {
namespace {

using namespace engine;

Names add_columns(Table& table, std::string_view role, NumberSpan values, std::size_t rows) {
  if (values.size() % rows != 0) {
    refuse("the {} array holds {} numbers, which is no multiple of the {} outcomes", role,
           values.size(), rows);
  }
  Names names;
  const std::size_t cols = values.size() / rows;
  for (std::size_t col = 0; col < cols; ++col) {
    Numbers column(rows);
    for (std::size_t row = 0; row < rows; ++row) column[row] = values[row * cols + col];
    table.add_numbers(names.emplace_back(fmt::format("{}{}", role, col + 1)), std::move(column));
  }
  return names;
}

/// One column of each equation that the past runs kept to, such as a mixture's largest part.
std::vector<std::size_t> implied_columns(const FeasibleSet& feasible, Variables design,
                                         const TestedDesigns& tested) {
  constexpr double kept_within = 0.05;  // of that column's range
  std::vector<size_t> implied;
  for (const LinearConstraint& rule : feasible.rules.linear) {
    if (rule.relation != Relation::equal) continue;
    const Numbers factors = to_doubles(rule.factors);
    Numbers ranges;
    for (const Variable& variable : design)
      ranges.push_back(std::abs(factors[ranges.size()]) * (variable.high - variable.low));
    for (const size_t taken : implied) ranges[taken] = 0;
    Numbers sums(tested.inputs.rows());
    for (size_t row = 0; row < sums.size(); ++row)
      sums[row] = dot(factors, decode(design, tested.inputs.row(row)));
    const auto widest = std::ranges::max_element(ranges);
    if (std::ranges::max(sums) - std::ranges::min(sums) < kept_within * *widest)
      implied.push_back(static_cast<size_t>(widest - ranges.begin()));
  }
  return implied;
}

/// The value that the outcome should have, if it is not to be as low or as high as it can.
std::optional<double> target_of(const Search& search, const std::string& outcome) {
  const auto desire = std::ranges::find(search.desires, outcome, &Desire::name);
  const bool two_sided = desire != search.desires.end() && desire->low && desire->high;
  return two_sided ? desire->ideal : search.target;
}

Keep kept_by(const Options& options) {
  const bool paper = options.training.preset == Preset::paper;
  return {options.keep_missing, options.keep_outliers || paper, paper};
}

/// The rows that other outcomes mark as failed. A number or a blank may be an ordinary cell there,
/// so it counts only in an outcome with a desire.
std::vector<size_t> failed_in(const Table& table, const Names& others, const Names& marks,
                              const Search& search) {
  std::set<size_t> rows;
  for (const std::string& name : others) {
    const Column& column = table.column(name);
    const bool desired = std::ranges::count(search.desires, name, &Desire::name) > 0;
    for (const size_t row : marked_rows(column, marks)) {
      const double cell = column.values[row];
      if (desired || (!std::isnan(cell) && !parse_number(label_of(column, cell)))) rows.insert(row);
    }
  }
  return {rows.begin(), rows.end()};
}

/// Its desire tells which of its wild runs are good ones. With none, it counts as minimised.
Prepared prepared_other(const Table& table, const Problem& problem, const Options& options,
                        const Prepared& main, const std::string& name) {
  const auto desire = std::ranges::find(options.search.desires, name, &Desire::name);
  const bool desired = desire != options.search.desires.end();
  Prepared other =
      prepare_other(table, problem, main, name,
                    desired && !desire->high ? Goal::maximize : Goal::minimize, kept_by(options));
  if (desired) other.target = target_of(options.search, name);
  return other;
}

/// Also refuses what is wrong with the other outcomes, or with the team. The fingerprint is a hash
/// of all that training depends on, which guards against mix-ups and not against forgery.
Journal open_journal(const Table& table, const Problem& problem, const Options& options,
                     const Prepared& main, std::span<const std::string> others) {
  auto fingerprint = static_cast<size_t>(build_id);
  const auto add = [&](const auto&... values) { (boost::hash_combine(fingerprint, values), ...); };
  for_fit_options(options, [&](const auto& value, const Option& /*option*/) {
    const std::optional given = value;
    add(given.has_value(), given.value_or(typename decltype(given)::value_type()));
  });
  for (const Variable& variable : all_columns(main.encoding)) {
    const NumberSpan descriptors = variable.descriptors.values();
    add(boost::hash_range(descriptors.begin(), descriptors.end()));
  }
  const auto add_data = [&](const Prepared& prepared) {
    const Dataset& data = prepared.data;
    const OutcomeRange& range = prepared.scale.range();
    add(data.design_inputs, data.outcomes, prepared.outcomes, prepared.sides, prepared.errors,
        range.low.value_or(-HUGE_VAL), range.high.value_or(HUGE_VAL));
    add(data.occasions.groups, data.occasions.times, prepared.failed,
        prepared.target.value_or(HUGE_VAL));
    for (const Link& link : prepared.links) add(link.low.has_value(), link.high.has_value());
    for (const OpenScale& open : prepared.open_scales) add(open.column, open.log.knee);
    boost::hash_range(fingerprint, data.inputs.values().begin(), data.inputs.values().end());
  };
  for (const std::string& other : others)
    add_data(prepared_other(table, problem, options, main, other));
  const bool journaled = options.checkpoint.save || !options.checkpoint.resume.empty();
  if (journaled || options.team.size > 1) {
    add_data(main);
    if (!main.failed.empty()) add_data(prepare_success(table, problem, main, kept_by(options)));
  }
  check_team(options.team, fingerprint + (journaled ? 1 + options.checkpoint.resume.size() : 0));
  return journaled ? Journal(options, fingerprint) : Journal();
}

Screened screened(const Runtime& runtime, const Table& table, const Options& options,
                  Prepared& prepared) {
  return screen(runtime, table, prepared, !kept_by(options).placeholders, options.seed);
}

/// What the model leaves unexplained of a run that it has seen.
WildRun as_hit(const Table& table, const Runtime& runtime, const Prepared& prepared, size_t row,
               const Model::State& fitted) {
  const Dataset& data = prepared.data;
  const RowGroups designs = group_rows(data.inputs, 0, data.design_inputs);
  const auto design = data.inputs.row(row).first(data.design_inputs);
  const double forecast = Predictive(runtime, fitted, 0).values(lone_row(data.inputs.row(row)))[0];
  return {{design.begin(), design.end()},
          std::min(data.outcomes[row] - forecast, -1e-9),
          screening_policy.hit_chance / designs.size[designs.group_of[row]],
          0,
          1,
          table.where(prepared.rows[row])};
}

/// Looks for a time or a group that the problem does not name, and returns a warning if it finds
/// one. It plots the residuals along the one that is named, or else that one.
std::optional<std::string> check_dependence(const Table& table, const Problem& problem,
                                            const Model::State& state, const Prepared& prepared,
                                            OutcomeModel& model) {
  Names used = {problem.standard_error, problem.group, problem.time};
  for (const Names* names : {&problem.design, &problem.context}) append(used, *names);
  for (const OutcomeModel& outcome : state.outcomes) {
    used.push_back(outcome.name);
    append(used, outcome.columns);
  }
  const std::optional<Dependence> found = find_dependence(table, prepared, model, used);
  const bool timed = !problem.time.empty();
  if (timed || !problem.group.empty()) {
    plot_residuals(table, prepared, timed ? problem.time : problem.group, timed, model);
  } else if (found) {
    plot_residuals(table, prepared, found->column, found->timed, model);
  }
  if (!found) return std::nullopt;
  model.summary.gain_in_doubt = found->spoils_gain;
  return found->warning;
}

struct Fitted {
  OutcomeModel model;
  Names warnings;
  std::optional<std::string> dependence;  ///< from `check_dependence`
};

Fitted fit_screened(const Runtime& runtime, const Table& table, const Problem& problem,
                    const Options& options, const Screened& screened, Journal& journal,
                    const Model::State& state) {
  const Prepared& prepared = screened.prepared;
  Names warnings = prepared.warnings;
  OutcomeModel model = fit_outcome(runtime, prepared, state.contexts, options, journal, warnings);
  model.apparent_limit = apparent_limit(prepared.outcomes, prepared.scale.goal() == Goal::maximize);
  std::ranges::copy_if(screened.wild, std::back_inserter(model.wild),
                       [](const WildRun& run) { return run.credit + run.threat > 0; });
  if (const auto row = screened.lone_hit)
    model.wild.push_back(
        as_hit(table, runtime, prepared, *row, {state.encoding, {model}, state.contexts}));
  credit_hits(model);
  model.summary.rows_used = screened.rows;
  model.summary.rows_read = table.rows();
  auto dependence = check_dependence(table, problem, state, prepared, model);
  return {std::move(model), std::move(warnings), std::move(dependence)};
}

/// Moves the outcomes into the state. The warnings of `confounding` follow the main outcome's.
void keep(std::span<Fitted> fits, const Names& confounding, Model::State& state) {
  // One warning of dependence is enough, since its flag serves all the outcomes.
  bool doubted = false;
  for (size_t k = 0; k < fits.size(); ++k) {
    auto& [model, warnings, dependence] = fits[k];
    const bool success = state.usual_success && k + 1 == fits.size();
    std::string lead = k > 0 ? fmt::format("for {}: ", quote(model.name)) : "";
    if (success) {
      lead = "for the chance of success: ";
      warnings.clear();
    } else if (k > 0) {
      append(state.outcomes[0].summary.assumptions, std::exchange(model.summary.assumptions, {}));
    }
    if (dependence && !std::exchange(doubted, true)) warnings.push_back(*dependence);
    for (const std::string& warning : warnings) state.warnings.push_back(lead + warning);
    if (k == 0) append(state.warnings, confounding);
    model.columns = state.outcomes[k].columns;
    state.outcomes[k] = std::move(model);
  }
}

/// The upper quartile of the chance of success, among the designs that succeeded.
double usual_success(const Runtime& runtime, const Model::State& state) {
  constexpr size_t most_designs = 512;
  const Matrix& tested = state.tested.inputs;
  Numbers chances = Predictive(runtime, state, state.outcomes.size() - 1)
                        .mean_values(tested.pick(sample(tested.rows(), most_designs)),
                                     thin(state.contexts, variance_contexts, 0));
  std::ranges::sort(chances);
  return state.outcomes.back().scale.to_user(chances[chances.size() * 3 / 4]);
}

}  // namespace

Model::State engine::fit_state(const Table& given, const Problem& stated, const Options& options,
                               const Runtime* runtime) {
  const StackedTable stacked(given, stated.replicates);
  const Table& runs = *stacked;
  Problem problem = with_outcome(stated, options.search);
  const Names others = other_outcomes(runs, problem, options.search);
  Names outcomes = {problem.outcome};
  append(outcomes, others);
  const auto derived = with_formulas(runs, outcomes, kept_by(options).placeholders, problem);
  const Table& table = derived ? *derived : runs;
  Prepared main = prepare(table, problem, kept_by(options),
                          failed_in(table, others, problem.failed, options.search));
  main.target = target_of(options.search, problem.outcome);
  const auto descriptions = read_descriptions(problem.descriptors, main.encoding, main.warnings);
  describe_levels(descriptions, false, main.encoding);
  const auto with_untried = [&](Model::State fitted) {
    Encoding wider = fitted.encoding;
    describe_levels(descriptions, true, wider);
    return widened(std::move(fitted), with_labels(std::move(wider), options.search));
  };
  Model::State state{.encoding = main.encoding,
                     .outcomes = {{main.outcome, main.scale}},
                     .contexts = thin(distinct_contexts(main.data), most_contexts, options.seed),
                     .seed = options.seed};
  state.declared = {.scales = problem.scales,
                    .ranges = stated.ranges,
                    .standard_error = problem.standard_error,
                    .group = problem.group,
                    .time = problem.time,
                    .failed = problem.failed,
                    .descriptors = problem.descriptors,
                    .replicates = problem.replicates};
  state.period = main.period;
  check_declarations(table, problem, main.encoding, others);
  for (const std::string& name : others) state.outcomes.push_back({name});
  for (OutcomeModel& model : state.outcomes) {
    if (!has_column(runs, model.name)) model.columns = columns_behind(runs, model.name);
  }
  if (!main.failed.empty()) {
    state.outcomes.push_back({std::string(success_name)});
    state.usual_success = 0;
  }
  // All that can be refused is, before any training.
  const Model::State unfitted = with_untried(state);
  const CheckedSearch checked = check_search(options.search, unfitted);
  Journal journal = open_journal(table, problem, options, main, others);
  check_run(options.run);
  if (const auto warning = check_learners(options, main.data)) main.warnings.push_back(*warning);

  Screened first = screened(Runtime(options.run), table, options, main);
  state.encoding = main.encoding;
  std::optional<Prepared> success;
  if (!main.failed.empty()) success = prepare_success(table, problem, main, kept_by(options));
  state.contexts =
      thin(distinct_contexts(success ? success->data : main.data), most_contexts, options.seed);
  state.tested = std::move(first.tested);
  state.past = past_runs(state.encoding, first.prepared.data);

  std::vector<Fitted> fits(state.outcomes.size());
  const auto fit_one = [&](size_t k, const Runtime& own) {
    const auto screen_other = [&] {
      if (success && k > others.size()) {
        Prepared copy = *success;
        return screen(own, table, copy, false, options.seed);
      }
      Prepared other = prepared_other(table, problem, options, main, others[k - 1]);
      return screened(own, table, options, other);
    };
    fits[k] = k == 0 ? fit_screened(own, table, problem, options, first, journal, state)
                     : fit_screened(own, table, problem, options, screen_other(), journal, state);
  };
  const auto fit_all = [&](const Runtime& shared) {
    journal.rewind();
    fit_each(shared, options, journal, fits.size(), fit_one);
  };
  if (runtime != nullptr) {
    fit_all(*runtime);
  } else {
    // One member of a team cannot start again by itself.
    state.device_warnings =
        on_device(options.run, static_cast<double>(fits.size()) * fit_load(options, main.data),
                  fit_all, options.team.size == 1);
  }
  const Runtime cpu(options.run);
  keep(fits,
       confounding_warnings(cpu.algebra(), state.encoding, main.data,
                            implied_columns(checked.feasible, state.encoding.design, state.tested)),
       state);
  if (success) state.usual_success = usual_success(cpu, state);
  state.search = trimmed(options.search, state.encoding);
  if (!state.search.caution)
    state.search.caution = options.training.preset == Preset::paper ? 0 : 1;
  if (const auto& failure = journal.failure())
    state.device_warnings.push_back("a checkpoint was not saved: " + *failure);
  return with_untried(std::move(state));
}

Model fit(const Table& table, const Problem& problem, const Options& options) {
  return Model(std::make_shared<const Model::State>(fit_state(table, problem, options)));
}

Result optimize(const Table& table, const Problem& problem, const Options& options) {
  return fit(table, problem, options).optimize(options.search, options.run);
}

Model fit(NumberSpan designs, NumberSpan contexts, NumberSpan outcomes, Goal goal,
          const Options& options) {
  if (outcomes.empty()) refuse("the outcome array is empty");
  Table table;
  const Problem problem{.design = add_columns(table, "design", designs, outcomes.size()),
                        .context = add_columns(table, "context", contexts, outcomes.size()),
                        .outcome = "outcome",
                        .goal = goal};
  table.add_numbers(problem.outcome, {outcomes.begin(), outcomes.end()});
  return fit(table, problem, options);
}

Result optimize(NumberSpan designs, NumberSpan contexts, NumberSpan outcomes, Goal goal,
                const Options& options) {
  return fit(designs, contexts, outcomes, goal, options).optimize(options.search, options.run);
}

}  // namespace sobbo
