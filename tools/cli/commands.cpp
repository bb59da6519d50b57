#include "tools/cli/commands.hpp"

#include <algorithm>

#include "tools/cli/console.hpp"
#include "tools/cli/output.hpp"
#include "tools/cli/values.hpp"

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

void check_save(const std::string& path, const Arguments& arguments) {
  for (const auto& [input, role] :
       {std::pair(&arguments.table, "table"), std::pair(&arguments.search.candidates, "candidates"),
        std::pair(&arguments.search.contexts, "contexts")}) {
    std::error_code absent;
    if (std::filesystem::equivalent(path, input->value_or(""), absent))
      usage_error(fmt::format("--save {} would overwrite the {}", path, role));
  }
  check_writable(path);
}

Model fit_table(const Arguments& arguments) {
  if (!arguments.table) usage_error("name a table of past runs, or a saved model with --model");
  if (arguments.design.empty()) usage_error("name the columns that you can set with --design A,B");
  auto outcome = arguments.maximize ? arguments.maximize : arguments.minimize;
  if (!outcome) outcome = targeted_outcome(arguments.search);
  if (!outcome)
    usage_error("name the outcome with --minimize or --maximize, or with --target 'Y=5'");
  if (arguments.save) check_save(*arguments.save, arguments);
  // The columns are not known yet, so an entry counts both whole and split.
  Names as_labels = to_names(arguments.categorical, {});
  as_labels.insert(as_labels.end(), arguments.categorical.begin(), arguments.categorical.end());
  const Table table = read_table(*arguments.table, {as_labels}).table;
  Names columns(table.columns().size());
  std::ranges::transform(table.columns(), columns.begin(), &Column::name);
  const Problem problem{.design = to_names(arguments.design, columns),
                        .context = to_names(arguments.context, columns),
                        .outcome = *outcome,
                        .goal = arguments.maximize ? Goal::maximize : Goal::minimize,
                        .categorical = to_names(arguments.categorical, columns),
                        .other_outcomes = to_names(arguments.other_outcomes, columns)};
  Problem as_read = problem;
  for (const Column& column : table.columns()) {
    if (!column.labels.empty() && unreadable_number(table, column).empty())
      as_read.categorical.push_back(column.name);
  }
  Options options = arguments.options;
  options.search = changed({}, arguments.search, as_read);
  return with_progress(arguments, [&](const Run& run) {
    options.run = run;
    return fit(table, problem, options);
  });
}

void run_optimize(const Arguments& arguments) {
  const Model model = arguments.model ? load(*arguments.model) : fit_table(arguments);
  const Search search =
      arguments.model ? changed(model.search(), arguments.search, model.problem()) : model.search();
  // The model is saved even if the search or printing fails, and the answer comes out even if
  // saving does.
  std::exception_ptr unsaved;
  try {
    if (arguments.save) save(model, *arguments.save);
  } catch (const Error&) {
    unsaved = std::current_exception();
  }
  const Result result =
      with_progress(arguments, [&](const Run& run) { return model.optimize(search, run); });
  print_warnings(result.warnings);
  print(arguments, result, model.problem(), search);
  if (unsaved) std::rethrow_exception(unsaved);
}

void run_predict(const Arguments& arguments) {
  const Model model = load(arguments.model.value_or(""));
  const Problem problem = model.problem();
  const Table designs = read_table(arguments.table.value_or(""), {problem.categorical}).table;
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
    case Command::inspect: print(arguments, read_table(arguments.table.value_or(""))); break;
    case Command::devices: run_devices(arguments); break;
  }
}

}  // namespace sobbo::cli
