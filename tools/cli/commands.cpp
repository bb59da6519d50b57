#include "tools/cli/commands.hpp"

#include <algorithm>

#include "tools/cli/console.hpp"
#include "tools/cli/inputs.hpp"
#include "tools/cli/output.hpp"

namespace sobbo::cli {
namespace {

template <class... Parts>
void print(const Arguments& arguments, const Parts&... parts) {
  print_result(arguments.json ? to_json(parts...) : to_text(parts...));
}

/// Calls `work` with a `Run` that shows a progress bar, which is gone by the time it returns.
template <class Work>
auto with_progress(const Arguments& arguments, Work work) {
  ProgressBar bar;
  return work(bar.attach(arguments.options.run));
}

Model fit_table(const Arguments& arguments, Names& warnings) {
  if (arguments.tables.empty())
    usage_error("name a table of past runs, or a saved model with --model");
  if (arguments.design.empty()) usage_error("name the columns that you can set with --design A,B");
  if (!arguments.minimize && !arguments.maximize && !targeted_outcome(arguments.search))
    usage_error("name the outcome with --minimize or --maximize, or with --target 'Y=5'");
  Options options = arguments.options;
  if (arguments.checkpoint) options.checkpoint = checkpoint_file(*arguments.checkpoint);
  const Table table = read_runs(arguments).table;
  const Problem problem = problem_of(arguments, table);
  Problem as_read = problem;
  for (const Column& column : table.columns()) {
    const bool used = std::ranges::count(problem.design, column.name) +
                          std::ranges::count(problem.context, column.name) >
                      0;
    if (used && !column.labels.empty() && unreadable_number(table, column).empty())
      as_read.categorical.push_back(column.name);
  }
  options.search =
      changed({}, arguments.search, as_read, side_reader(arguments, as_read, warnings));
  if (!options.checkpoint.resume.empty())
    print_note("sobbo: resuming from " + printable(arguments.checkpoint.value_or("")) + "\n");
  return with_progress(arguments, [&](const Run& run) {
    options.run = run;
    return fit(table, problem, options);
  });
}

void run_optimize(const Arguments& arguments) {
  check_outputs(arguments);
  Names warnings;
  const Model model = arguments.model ? load(*arguments.model) : fit_table(arguments, warnings);
  const Problem problem = model.problem();
  const Search search = arguments.model ? changed(model.search(), arguments.search, problem,
                                                  side_reader(arguments, problem, warnings))
                                        : model.search();
  // The model is saved even if the search or printing fails, and the answer comes out even if
  // saving does.
  std::exception_ptr unsaved;
  try {
    if (arguments.save) save(model, *arguments.save);
  } catch (const Error&) {
    unsaved = std::current_exception();
  }
  Result result =
      with_progress(arguments, [&](const Run& run) { return model.optimize(search, run); });
  result.warnings.insert(result.warnings.end(), warnings.begin(), warnings.end());
  print_warnings(result.warnings);
  print(arguments, result, problem, search);
  if (unsaved) std::rethrow_exception(unsaved);
  std::error_code ignored;
  if (arguments.checkpoint) std::filesystem::remove(*arguments.checkpoint, ignored);
}

void run_inspect(const Arguments& arguments) {
  const TableFile file = read_runs(arguments);
  print(arguments, file, inspect(file, problem_of(arguments, file.table)));
}

void run_predict(const Arguments& arguments) {
  const Model model = load(arguments.model.value_or(""));
  const Problem problem = model.problem();
  const Table designs = read_designs(arguments, problem);
  const Predictions predictions =
      with_progress(arguments, [&](const Run& run) { return model.predict(designs, run); });
  print_warnings(predictions.warnings);
  print(arguments, predictions, problem);
}

void run_devices(const Arguments& arguments) {
  const std::vector<DeviceReport> reports = devices();
  print(arguments, reports, missing_devices());
  const auto failed = [&](std::string_view device) {
    return std::ranges::any_of(reports, [&](const DeviceReport& report) {
      return report.device == device && !report.failed_kernels.empty();
    });
  };
  if (failed("cpu")) {
    throw Error(Error::Kind::failure,
                "a self-test failed: do not trust this build on this machine");
  }
  if (failed("cuda"))
    throw Error(Error::Kind::failure, "a GPU route failed its self-test, and will not be used");
}

}  // namespace

void execute(const Arguments& arguments) {
  switch (arguments.command) {
    case Command::optimize: run_optimize(arguments); break;
    case Command::predict: run_predict(arguments); break;
    case Command::inspect: run_inspect(arguments); break;
    case Command::devices: run_devices(arguments); break;
  }
}

}  // namespace sobbo::cli
