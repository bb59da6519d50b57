// The public ways to fit a model.
#include <algorithm>
#include <cmath>

#include "engine/gp/outliers.hpp"
#include "engine/methods/condense.hpp"
#include "engine/methods/learn.hpp"
#include "engine/model/state.hpp"
#include "engine/problem/confounding.hpp"
#include "engine/problem/prepare.hpp"
#include "engine/problem/ties.hpp"
#include "engine/question/given.hpp"
#include "engine/store/fingerprint.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/polytope.hpp"
#include "engine/support/team.hpp"
#include "engine/support/text.hpp"
#include "engine/table/number.hpp"

namespace sobbo {
namespace {

std::vector<std::string> add_columns(Table& table, std::string_view role,
                                     std::span<const double> values, std::size_t rows) {
  if (values.size() % rows != 0) {
    engine::refuse("the {} array holds {} numbers, which is no multiple of the {} outcomes", role,
                   values.size(), rows);
  }
  std::vector<std::string> names;
  const std::size_t cols = values.size() / rows;
  for (std::size_t col = 0; col < cols; ++col) {
    std::vector<double> column(rows);
    for (std::size_t row = 0; row < rows; ++row) column[row] = values[row * cols + col];
    table.add_numbers(names.emplace_back(fmt::format("{}{}", role, col + 1)), std::move(column));
  }
  return names;
}

void tame(const Table& table, Goal goal, const Options& options, engine::Prepared& prepared) {
  using namespace engine;
  auto& [encoding, data, rows, outcomes, warnings] = prepared;
  for (const auto& [row, outcome, expected] :
       gp::tame_outliers(Runtime(options.run), encoding, data, outcomes, options.seed)) {
    warnings.push_back(fmt::format(
        "{} is {} at {}, where the other runs suggest about {}; it was taken for a mistake and "
        "pulled in, so correct it or, if it is real, use --keep-outliers",
        quote(encoding.outcome), outcome, table.where(rows[row]),
        round_to(expected, std::min(std::abs(expected), std::abs(outcome - expected)) / 100)));
  }
  data.outcomes = outcomes;
  standardise(data.outcomes, goal, encoding);
}

void warn_of_unused_options(const Options& options, std::vector<std::string>& warnings) {
  if (options.method == Method::etd && engine::sets_dgi_options(options.training))
    warnings.emplace_back("options for paths and the balance loss have no effect on ETD");
  if (options.method == Method::gp && engine::sets_network_options(options.training))
    warnings.emplace_back("options for training networks have no effect on the Gaussian process");
}

/// One column of each equation that the past runs kept to, such as a mixture's largest part.
std::vector<std::size_t> implied_columns(const engine::System& system,
                                         const engine::TestedDesigns& tested) {
  using namespace engine;
  constexpr double kept_within = 0.05;  // of that column's range
  std::vector<size_t> implied;
  for (const Linear& rule : system.linear) {
    if (rule.relation != Relation::equal) continue;
    std::vector<double> factors(rule.factors.size());
    std::ranges::transform(rule.factors, factors.begin(), &Exact::to_double);
    std::vector<double> ranges;
    for (const Variable& variable : system.variables)
      ranges.push_back(std::abs(factors[ranges.size()]) * (variable.high - variable.low));
    for (const size_t taken : implied) ranges[taken] = 0;
    std::vector<double> sums(tested.inputs.rows());
    for (size_t row = 0; row < sums.size(); ++row)
      sums[row] = dot(factors, decode(system.variables, tested.inputs.row(row)));
    const auto widest = std::ranges::max_element(ranges);
    if (std::ranges::max(sums) - std::ranges::min(sums) < kept_within * *widest)
      implied.push_back(static_cast<size_t>(widest - ranges.begin()));
  }
  return implied;
}

engine::Keep kept_by(const Options& options) {
  return {options.keep_missing, options.keep_outliers || options.training.preset == Preset::paper};
}

/// Also refuses what is wrong with the other outcomes, or with the team.
engine::Journal open_journal(const Table& table, const Options& options,
                             const engine::Prepared& main, std::span<const std::string> others) {
  engine::Fingerprint fingerprint(options);
  for (const std::string& other : others)
    fingerprint.add(prepare_other(table, main, other, kept_by(options)).data);
  const bool journaled = options.checkpoint.save || !options.checkpoint.resume.empty();
  if (journaled || options.team.size > 1) fingerprint.add(main.data);
  engine::check_team(options.team,
                     fingerprint.value() + (journaled ? 1 + options.checkpoint.resume.size() : 0));
  if (!journaled) return {};
  return {options, fingerprint.value()};
}

engine::Learned train(const Table& table, Goal goal, const Options& options,
                      const engine::Plan& plan, engine::Prepared& prepared,
                      const engine::Contexts& contexts, engine::Journal& journal,
                      std::vector<std::string>& device_warnings) {
  using namespace engine;
  if (!kept_by(options).placeholders) tame(table, goal, options, prepared);
  Learned learned;
  const size_t stages = journal.stages();
  const auto work = [&](const Runtime& runtime) {
    journal.rewind(stages);
    learned =
        learn(runtime, plan, prepared.encoding, prepared.data, options.seed, journal, options.team);
    if (plan.method == Method::automatic) {
      condense(runtime, prepared.encoding, prepared.data, contexts, learned.noise,
               learned.ensemble.networks);
    }
  };
  // One member of a team cannot start again by itself.
  auto fresh = on_device(options.run, work, options.team.size == 1);
  if (device_warnings.empty()) device_warnings = std::move(fresh);
  std::ranges::move(learned.warnings, std::back_inserter(prepared.warnings));
  return learned;
}

void add_other(const Table& table, const Options& options, engine::Prepared prepared,
               engine::Journal& journal, Model::State& state) {
  using namespace engine;
  Learned learned = train(table, Goal::minimize, options,
                          make_plan(prepared.data, options.method, options.training), prepared,
                          state.contexts, journal, state.device_warnings);
  const Encoding& encoding = prepared.encoding;
  for (const std::string& warning : prepared.warnings)
    state.warnings.push_back(fmt::format("for {}: {}", quote(encoding.outcome), warning));
  state.others.push_back({encoding.outcome, encoding.mean, encoding.scale,
                          std::move(learned.ensemble), learned.noise, prepared.rows.size()});
}

}  // namespace

std::string_view name(Method method) {
  switch (method) {
    case Method::dgi: return "dgi";
    case Method::etd: return "etd";
    case Method::gp: return "gp";
    default: return "auto";
  }
}

Model::State engine::fit_state(const Table& table, const Problem& problem, const Options& options,
                               bool with_process) {
  Prepared prepared = prepare(table, problem, kept_by(options));
  Encoding& encoding = prepared.encoding;
  const Dataset& data = prepared.data;
  std::vector<std::string>& warnings = prepared.warnings;
  std::vector<std::string> outcomes = other_outcomes(table, problem, options.search);
  outcomes.insert(outcomes.begin(), problem.outcome);
  Contexts contexts = thin(distinct_contexts(data), most_contexts, options.seed);
  // All that can be refused is, before any training.
  const Question question = pose(options.search, encoding, outcomes, {contexts});
  Journal journal = open_journal(table, options, prepared, std::span(outcomes).subspan(1));
  check_run(options.run);
  Plan plan = make_plan(data, options.method, options.training);
  plan.with_process = with_process;
  warn_of_unused_options(options, warnings);
  const auto limit = apparent_limit(prepared.outcomes, problem.goal == Goal::maximize);
  std::vector<std::string> device_warnings;
  Learned learned =
      train(table, problem.goal, options, plan, prepared, contexts, journal, device_warnings);
  TestedDesigns tested = tested_designs(data, options.seed);
  std::ranges::move(confounding_warnings(Runtime(options.run).algebra(), encoding, data,
                                         implied_columns(question.system, tested)),
                    std::back_inserter(warnings));
  Summary summary{plan.method,           learned.fits,  table.rows(),
                  data.outcomes.size(),  encoding.mean, learned.held_out_error,
                  learned.baseline_error};
  const auto to_users_units = [&](std::optional<double>& error) {
    if (error) *error *= std::abs(encoding.scale);
  };
  for (Fit& one : summary.fits) to_users_units(one.held_out_error);
  to_users_units(summary.held_out_error);
  to_users_units(summary.baseline_error);
  Search search = trimmed(options.search, encoding);
  if (!search.caution) search.caution = options.training.preset == Preset::paper ? 0 : 1;
  Model::State state{.encoding = encoding,
                     .ensemble = std::move(learned.ensemble),
                     .noise = learned.noise,
                     .apparent_limit = limit,
                     .contexts = std::move(contexts),
                     .tested = std::move(tested),
                     .search = std::move(search),
                     .seed = options.seed,
                     .summary = summary,
                     .warnings = warnings,
                     .device_warnings = std::move(device_warnings),
                     .evidence = gather_evidence(prepared, learned)};
  for (const std::string& other : std::span(outcomes).subspan(1))
    add_other(table, options, prepare_other(table, prepared, other, kept_by(options)), journal,
              state);
  if (const auto& failure = journal.failure())
    state.device_warnings.push_back("a checkpoint was not saved: " + *failure);
  return state;
}

engine::Question engine::pose(const Search& search, const Model::State& state) {
  std::vector<std::string> outcomes = {state.encoding.outcome};
  for (const OtherModel& other : state.others) outcomes.push_back(other.name);
  return pose(search, state.encoding, outcomes, past_conditions(state));
}

Model fit(const Table& table, const Problem& problem, const Options& options) {
  return Model(std::make_shared<const Model::State>(engine::fit_state(table, problem, options)));
}

Result optimize(const Table& table, const Problem& problem, const Options& options) {
  return fit(table, problem, options).optimize(options.search, options.run);
}

Model fit(std::span<const double> designs, std::span<const double> contexts,
          std::span<const double> outcomes, Goal goal, const Options& options) {
  if (outcomes.empty()) engine::refuse("the outcome array is empty");
  Table table;
  const Problem problem{.design = add_columns(table, "design", designs, outcomes.size()),
                        .context = add_columns(table, "context", contexts, outcomes.size()),
                        .outcome = "outcome",
                        .goal = goal};
  table.add_numbers(problem.outcome, {outcomes.begin(), outcomes.end()});
  return fit(table, problem, options);
}

Result optimize(std::span<const double> designs, std::span<const double> contexts,
                std::span<const double> outcomes, Goal goal, const Options& options) {
  return fit(designs, contexts, outcomes, goal, options).optimize(options.search, options.run);
}

Problem Model::problem() const {
  const engine::Encoding& encoding = state_->encoding;
  Problem result{.outcome = encoding.outcome,
                 .goal = encoding.scale < 0 ? Goal::maximize : Goal::minimize};
  const auto list = [&](const std::vector<engine::Variable>& variables,
                        std::vector<std::string>& names) {
    for (const engine::Variable& variable : variables) {
      names.push_back(variable.name);
      if (is_category(variable)) result.categorical.push_back(variable.name);
    }
  };
  list(encoding.design, result.design);
  list(encoding.context, result.context);
  for (const engine::OtherModel& other : state_->others)
    result.other_outcomes.push_back(other.name);
  return result;
}

const std::vector<std::string>& Model::levels(std::string_view column) const {
  for (const auto* variables : {&state_->encoding.design, &state_->encoding.context}) {
    const auto found = std::ranges::find(*variables, column, &engine::Variable::name);
    if (found != variables->end()) return found->levels;
  }
  engine::refuse("the model has no design or context column {}", engine::quote(column));
}

const Search& Model::search() const { return state_->search; }

}  // namespace sobbo
