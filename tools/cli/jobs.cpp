#include "tools/cli/jobs.hpp"

#include <algorithm>

#include "tools/cli/inputs.hpp"
#include "tools/output/output.hpp"
#include "tools/report/report.hpp"

namespace sobbo::tools {

Fitted fit_table(const Arguments& arguments, const Run& run) {
  if (arguments.tables.empty())
    usage_error("name a table of past runs, or a saved model with --model");
  if (arguments.design.empty()) usage_error("name the columns that you can set with --design A,B");
  if (!arguments.minimize && !arguments.maximize && !targeted_outcome(arguments.search))
    usage_error("name the outcome with --minimize or --maximize, or with --target 'Y=5'");
  Options options = arguments.options;
  if (arguments.checkpoint) options.checkpoint = checkpoint_file(*arguments.checkpoint);
  const TableFile file = read_runs(arguments);
  const Table& table = file.table;
  const Problem problem = problem_of(arguments, table);
  Problem as_read = problem;
  for (const Column& column : table.columns()) {
    const bool used = std::ranges::count(problem.design, column.name) +
                          std::ranges::count(problem.context, column.name) >
                      0;
    if (used && !column.labels.empty() && unreadable_number(table, column).empty())
      as_read.categorical.push_back(column.name);
  }
  Names warnings;
  options.search =
      changed({}, arguments.search, as_read, side_reader(arguments, as_read, warnings));
  options.run = run;
  const Model model = fit(table, problem, options);
  // A report is passed on, so it tells nothing of the columns that took no part.
  std::vector<ColumnFacts> columns = inspect(file, model.problem()).columns;
  std::erase_if(columns, [](const ColumnFacts& facts) { return !facts.used; });
  return {model, warnings, describe(file, columns)};
}

Answer ask(const Fitted& fitted, const Arguments& changes, const Run& run) {
  const Model& model = fitted.model;
  const Problem problem = model.problem();
  Names warnings = fitted.warnings;
  const Search search =
      changed(model.search(), changes.search, problem, side_reader(changes, problem, warnings));
  Result result = model.optimize(search, run);
  result.warnings.insert(result.warnings.end(), warnings.begin(), warnings.end());
  return {fitted, problem, search, result};
}

std::string report_on(const Answer& answer, std::string_view command, const Run& run) {
  const auto& [fitted, problem, search, result] = answer;
  const Explanation explanation = fitted.model.explain(result, search, run);
  return report_page({problem, search, result, explanation}, fitted.reading, command);
}

void remove_checkpoint(const Arguments& arguments) {
  std::error_code ignored;
  if (arguments.checkpoint) std::filesystem::remove(*arguments.checkpoint, ignored);
}

}  // namespace sobbo::tools
