#include "tools/cli/jobs.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "engine/constraints/formulas.hpp"
#include "system/path.hpp"
#include "tools/cli/inputs.hpp"
#include "tools/cli/values.hpp"
#include "tools/output/output.hpp"
#include "tools/report/report.hpp"

namespace sobbo::tools {

namespace {

/// All that a fit takes.
struct Request {
  TableFile file;
  Problem problem;
  Problem as_read;  ///< with every column of labels as categorical
  Options options;
  Names warnings;
};

Request read_request(const Arguments& arguments, const Run& run) {
  if (arguments.tables.empty() &&
      (arguments.command != Command::suggest || arguments.design.empty()))
    usage_error("name a table of past runs, or a saved model with --model");
  if (arguments.design.empty()) usage_error("name the columns that you can set with --design A,B");
  const std::vector<Desire> desires = desires_of(arguments.search);
  const bool directed = arguments.minimize || arguments.maximize;
  if (!directed && !targeted_outcome(arguments.search) && desires.empty()) {
    usage_error(
        "name the outcome with --minimize or --maximize, or with --target 'Y=5'; for several, use "
        "--desire");
  }
  if (directed && !desires.empty()) {
    usage_error(
        "--desire takes the place of --minimize and --maximize; give that outcome a desire too, "
        "or turn the desires into limits with --subject-to");
  }
  Request request;
  auto& [file, problem, as_read, options, warnings] = request;
  options = arguments.options;
  if (arguments.checkpoint)
    options.checkpoint = checkpoint_file(system::path_of(*arguments.checkpoint));
  if (!arguments.tables.empty()) file = read_runs(arguments);
  as_read = problem = problem_of(arguments, file.table);
  // With no table, only the flags can tell the sheet's columns.
  for (const Desire& desire : desires) {
    if (file.table.columns().empty() && desire.name != problem.outcome)
      engine::add_once(problem.other_outcomes, {&desire.name, 1});
  }
  problem.descriptors = read_descriptors(arguments);
  for (const Column& column : file.table.columns()) {
    const bool used = std::ranges::count(problem.design, column.name) +
                          std::ranges::count(problem.context, column.name) >
                      0;
    if (used && !column.labels.empty() && unreadable_number(file.table, column).empty())
      as_read.categorical.push_back(column.name);
  }
  options.search =
      changed({}, arguments.search, as_read, side_reader(arguments, as_read, warnings));
  options.run = run;
  return request;
}

Batch batch_of(const Arguments& arguments, const Problem& problem, Names& warnings) {
  Names columns = problem.design;
  columns.insert(columns.end(), problem.context.begin(), problem.context.end());
  Batch batch{.count = arguments.count, .levels = to_lists("--levels", arguments.levels, columns)};
  if (arguments.pending)
    batch.pending = side_reader(arguments, problem, warnings)(*arguments.pending);
  if (arguments.choose == Names{"none"} && std::ranges::count(problem.context, "none") == 0) {
    batch.choose.emplace();
  } else if (!arguments.choose.empty()) {
    batch.choose = to_names(arguments.choose, columns);
  }
  return batch;
}

/// An earlier sheet may hold the only copy of its outcomes.
void check_unfilled(const Arguments& arguments, const Problem& problem) {
  if (!arguments.out || !std::filesystem::is_regular_file(system::path_of(*arguments.out))) return;
  Table earlier;
  Names measured;
  try {
    earlier = stack_replicates(
        read_table(system::path_of(*arguments.out), {.expected = {problem.outcome}}).table,
        problem.replicates);
    measured = engine::columns_behind(earlier, problem.outcome);
  } catch (const Error&) {
    return;
  }
  for (const Column& column : earlier.columns()) {
    if (std::ranges::count(measured, column.name) >
            std::ranges::count(problem.design, column.name) &&
        !std::ranges::all_of(column.values, [](double cell) { return std::isnan(cell); })) {
      usage_error(fmt::format(
          "--out {} would overwrite a table that has outcomes; name another file", *arguments.out));
    }
  }
}

/// Also warns of the sheet's blank columns without which its rows would be left out.
NextRuns with_warnings(NextRuns next, const Arguments& arguments, Names warnings) {
  Names blank = next.problem.context;
  for (const Setting& setting : next.found.runs[0].context) std::erase(blank, setting.name);
  engine::add_once(blank, std::array{next.problem.group, next.problem.time});
  std::erase_if(blank,
                [](const std::string& name) { return engine::is_one_of(name, {"", "(row)"}); });
  if (arguments.out && !blank.empty()) {
    warnings.push_back(
        fmt::format("record {} in the sheet too, since a row without that is left out",
                    fmt::join(blank, " and ")));
  }
  engine::add_once(next.found.warnings, warnings);
  return next;
}

}  // namespace

Fitted fit_table(const Arguments& arguments, const Run& run) {
  const auto [file, problem, as_read, options, warnings] = read_request(arguments, run);
  const Model model = fit(file.table, problem, options);
  // A report is passed on, so it tells nothing of the columns that took no part.
  std::vector<ColumnFacts> columns = inspect(file, model.problem()).columns;
  std::erase_if(columns, [](const ColumnFacts& facts) { return !facts.used; });
  return {model, warnings, describe(file, columns)};
}

NextRuns suggest_from_table(const Arguments& arguments, const Run& run) {
  auto [file, problem, as_read, options, warnings] = read_request(arguments, run);
  check_unfilled(arguments, problem);
  Suggestions found = suggest(file.table, problem, batch_of(arguments, as_read, warnings), options);
  if (found.model) problem.other_outcomes = found.model->problem().other_outcomes;
  if (arguments.save && !found.model)
    warnings.emplace_back("a plan has no model, so none was saved");
  return with_warnings(
      {std::move(found), problem, options.search, form_of(file, problem, arguments.read)},
      arguments, warnings);
}

NextRuns suggest_from_model(const Fitted& fitted, const Arguments& changes, const Run& run) {
  const Model& model = fitted.model;
  const Problem problem = model.problem();
  check_unfilled(changes, problem);
  Names warnings = fitted.warnings;
  const Search search =
      changed(model.search(), changes.search, problem, side_reader(changes, problem, warnings));
  Suggestions found = model.suggest(batch_of(changes, problem, warnings), search, run);
  return with_warnings({std::move(found), problem, search, form_of({}, problem, changes.read)},
                       changes, warnings);
}

void write_outputs(const NextRuns& next, const Arguments& arguments) {
  if (arguments.out)
    write_sheet(system::path_of(*arguments.out), next.found, next.form, arguments.options.seed);
  if (arguments.save && next.found.model) save(*next.found.model, system::path_of(*arguments.save));
}

Answer ask(const Fitted& fitted, const Arguments& changes, const Run& run) {
  const Model& model = fitted.model;
  const Problem problem = model.problem();
  Names warnings = fitted.warnings;
  const Search search =
      changed(model.search(), changes.search, problem, side_reader(changes, problem, warnings));
  Result result = model.optimize(search, run);
  result.warnings.insert(result.warnings.end(), warnings.begin(), warnings.end());
  return {fitted, problem, search, result, model.effects(search, run)};
}

std::string report_on(const Answer& answer, std::string_view command, const Run& run) {
  const auto& [fitted, problem, search, result, effects] = answer;
  const Explanation explanation = fitted.model.explain(result, search, run);
  return report_page({problem, search, result, effects, explanation}, fitted.reading, command);
}

void remove_checkpoint(const Arguments& arguments) {
  std::error_code ignored;
  if (arguments.checkpoint)
    std::filesystem::remove(system::path_of(*arguments.checkpoint), ignored);
}

}  // namespace sobbo::tools
