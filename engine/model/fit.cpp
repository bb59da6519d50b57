// The public ways to fit a model.
#include <cmath>

#include "engine/methods/learn.hpp"
#include "engine/model/state.hpp"
#include "engine/problem/prepare.hpp"
#include "engine/search/region.hpp"
#include "engine/support/fail.hpp"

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

}  // namespace

std::string_view name(Method method) {
  switch (method) {
    case Method::dgi: return "dgi";
    case Method::etd: return "etd";
    default: return "auto";
  }
}

Model::State engine::fit_state(const Table& table, const Problem& problem, const Options& options) {
  auto prepared = prepare(table, problem);
  auto& [encoding, data, warnings] = prepared;
  check_search(options.search, encoding.design);
  if (options.method == Method::etd && sets_dgi_options(options.training)) {
    warnings.emplace_back("options for paths and the balance loss have no effect on ETD");
  }
  Learned learned;
  auto device_warnings = on_device(options.run, [&](const Runtime& runtime) {
    learned = learn(runtime, prepared.data, options.method, options.training, options.seed);
  });
  auto& [network, method, fits, noise, doubt] = learned;
  if (doubt) warnings.push_back(*doubt);
  for (Fit& one : fits) {
    if (one.held_out_error) *one.held_out_error *= std::abs(encoding.scale);
  }
  Search search = options.search;
  if (!search.caution) search.caution = options.training.preset == Preset::paper ? 0 : 1;
  const Summary summary{method, fits, table.rows(), data.outcomes.size(), encoding.mean};
  return {.encoding = std::move(encoding),
          .network = std::move(network),
          .noise = noise,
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
