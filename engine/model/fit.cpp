// The public ways to fit a model.
#include <cmath>

#include "engine/gp/outliers.hpp"
#include "engine/methods/learn.hpp"
#include "engine/model/state.hpp"
#include "engine/problem/confounding.hpp"
#include "engine/problem/prepare.hpp"
#include "engine/problem/ties.hpp"
#include "engine/search/region.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"
#include "engine/table/number.hpp"

namespace sobbo {
namespace {

/// A model keeps this many contexts, so that its size and its answers' cost do not grow with rows.
constexpr std::size_t stored_contexts = 4096;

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
  Prepared prepared = prepare(table, problem);
  Encoding& encoding = prepared.encoding;
  const Dataset& data = prepared.data;
  std::vector<std::string>& warnings = prepared.warnings;
  check_search(options.search, encoding.design);
  check_run(options.run);
  Plan plan = make_plan(data, options.method, options.training);
  plan.with_process = with_process;
  warn_of_unused_options(options, warnings);
  const auto limit = apparent_limit(prepared.outcomes, problem.goal == Goal::maximize);
  if (!options.keep_outliers && options.training.preset != Preset::paper)
    tame(table, problem.goal, options, prepared);

  Learned learned;
  auto device_warnings = on_device(options.run, [&](const Runtime& runtime) {
    learned = learn(runtime, plan, encoding, data, options.seed);
  });
  std::ranges::move(learned.warnings, std::back_inserter(warnings));
  std::ranges::move(confounding_warnings(encoding, data), std::back_inserter(warnings));
  Summary summary{plan.method,           learned.fits,  table.rows(),
                  data.outcomes.size(),  encoding.mean, learned.held_out_error,
                  learned.baseline_error};
  const auto to_users_units = [&](std::optional<double>& error) {
    if (error) *error *= std::abs(encoding.scale);
  };
  for (Fit& one : summary.fits) to_users_units(one.held_out_error);
  to_users_units(summary.held_out_error);
  to_users_units(summary.baseline_error);
  Search search = options.search;
  if (!search.caution) search.caution = options.training.preset == Preset::paper ? 0 : 1;
  return {.encoding = std::move(encoding),
          .ensemble = std::move(learned.ensemble),
          .noise = learned.noise,
          .apparent_limit = limit,
          .contexts = thin(distinct_contexts(data), stored_contexts, options.seed),
          .tested = tested_designs(data, options.seed),
          .search = std::move(search),
          .seed = options.seed,
          .summary = summary,
          .warnings = std::move(warnings),
          .device_warnings = std::move(device_warnings)};
}

Model fit(const Table& table, const Problem& problem, const Options& options) {
  return Model(std::make_shared<const Model::State>(engine::fit_state(table, problem, options)));
}

Result optimize(const Table& table, const Problem& problem, const Options& options) {
  return fit(table, problem, options).optimize(options.search, options.run);
}

Result optimize(std::span<const double> designs, std::span<const double> contexts,
                std::span<const double> outcomes, Goal goal, const Options& options) {
  if (outcomes.empty()) engine::refuse("the outcome array is empty");
  Table table;
  const Problem problem{.design = add_columns(table, "design", designs, outcomes.size()),
                        .context = add_columns(table, "context", contexts, outcomes.size()),
                        .outcome = "outcome",
                        .goal = goal};
  table.add_numbers(problem.outcome, {outcomes.begin(), outcomes.end()});
  return optimize(table, problem, options);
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
  return result;
}

const Search& Model::search() const { return state_->search; }

}  // namespace sobbo
