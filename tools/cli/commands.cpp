#include "tools/cli/commands.hpp"

#include <algorithm>
#include <sstream>

#include "tools/cli/console.hpp"
#include "tools/cli/output.hpp"

namespace sobbo::cli {
namespace {

using Names = std::vector<std::string>;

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

/// Splits each entry at its commas, unless the whole entry is the name of a column.
Names column_names(const Names& entries, const Table& table) {
  Names names;
  for (const std::string& entry : entries) {
    const bool whole =
        std::ranges::find(table.columns(), entry, &Column::name) != table.columns().end();
    std::istringstream stream(entry);
    for (std::string name; std::getline(stream >> std::ws, name, whole ? '\0' : ',');) {
      names.push_back(name.erase(name.find_last_not_of(' ') + 1));
    }
  }
  return names;
}

Search changed(Search search, const Arguments& arguments) {
  for (const Bound& bound : arguments.bounds) {
    std::erase_if(search.bounds, [&](const Bound& old) { return old.name == bound.name; });
  }
  search.bounds.insert(search.bounds.end(), arguments.bounds.begin(), arguments.bounds.end());
  search.starts = arguments.starts.value_or(search.starts);
  search.start = arguments.start.value_or(search.start);
  if (arguments.caution) search.caution = arguments.caution;
  return search;
}

Model fit_table(const Arguments& arguments) {
  if (!arguments.table) usage_error("name a table of past runs, or a saved model with --model");
  if (arguments.design.empty()) usage_error("name the columns that you can set with --design A,B");
  if (!arguments.minimize && !arguments.maximize)
    usage_error("name the outcome with --minimize or --maximize");
  if (arguments.save) {
    std::error_code absent;
    if (std::filesystem::equivalent(*arguments.save, *arguments.table, absent)) {
      usage_error("--save " + *arguments.save + " would overwrite the table");
    }
    check_writable(*arguments.save);
  }
  // The columns are not known yet, so an entry counts both whole and split.
  Names as_labels = column_names(arguments.categorical, {});
  as_labels.insert(as_labels.end(), arguments.categorical.begin(), arguments.categorical.end());
  const Table table = read_table(*arguments.table, {as_labels}).table;
  const Problem problem{.design = column_names(arguments.design, table),
                        .context = column_names(arguments.context, table),
                        .outcome = arguments.maximize.value_or(arguments.minimize.value_or("")),
                        .goal = arguments.maximize ? Goal::maximize : Goal::minimize,
                        .categorical = column_names(arguments.categorical, table)};
  return with_progress(arguments, [&](const Run& run) {
    Options options = arguments.options;
    options.search = changed({}, arguments);
    options.run = run;
    return fit(table, problem, options);
  });
}

void run_optimize(const Arguments& arguments) {
  const Model model = arguments.model ? load(*arguments.model) : fit_table(arguments);
  const Result result = with_progress(arguments, [&](const Run& run) {
    return model.optimize(changed(model.search(), arguments), run);
  });
  print_warnings(result.warnings);
  // The answer comes out even if saving then fails, and the model is saved even if printing does.
  std::exception_ptr unsaved;
  try {
    if (arguments.save) save(model, *arguments.save);
  } catch (const Error&) {
    unsaved = std::current_exception();
  }
  print(arguments, result, model.problem());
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
