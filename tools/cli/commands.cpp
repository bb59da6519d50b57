#include "tools/cli/commands.hpp"

#include <algorithm>

#include "system/path.hpp"
#include "tools/cli/console.hpp"
#include "tools/cli/inputs.hpp"
#include "tools/cli/jobs.hpp"
#include "tools/output/output.hpp"

namespace sobbo::tools {
namespace {

template <class... Parts>
void print(const Arguments& arguments, const Parts&... parts) {
  print_result(arguments.json ? to_json(parts...) : to_text(parts...));
}

/// Calls `work` with a `Run` that shows a progress bar, which is gone by the time it returns.
template <class Work>
auto with_progress(const Arguments& arguments, Work work) {
  ProgressBar bar;
  const Run& run = arguments.options.run;
  return work(arguments.options.team.rank == 0 ? bar.attach(run) : run);
}

/// Files are written before the answer is printed, since a closed pipe would end the process. A
/// file that fails does not keep the answer back: its error is thrown afterwards.
class Writing {
 public:
  void attempt(const std::function<void()>& write) {
    try {
      write();
    } catch (const Error&) {
      if (!failure_) failure_ = std::current_exception();
    }
  }

  void finish() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  std::exception_ptr failure_;
};

/// The team's other members only help with the fit.
void run_optimize(const Arguments& arguments) {
  const bool leads = arguments.options.team.rank == 0;
  if (leads) check_outputs(arguments);
  if (leads && arguments.checkpoint &&
      std::filesystem::exists(system::path_of(*arguments.checkpoint)))
    print_note("sobbo: resuming from " + printable(*arguments.checkpoint) + "\n");
  const Fitted fitted = with_progress(arguments, [&](const Run& run) {
    return arguments.model ? Fitted{load(system::path_of(*arguments.model))}
                           : fit_table(arguments, run);
  });
  if (!leads) return;
  Writing writing;
  if (arguments.save)
    writing.attempt([&] { save(fitted.model, system::path_of(arguments.save.value_or(""))); });
  const Answer answer = with_progress(arguments, [&](const Run& run) {
    return ask(fitted, arguments.model ? arguments : Arguments(), run);
  });
  const auto page = [&](const Run& run) { return report_on(answer, arguments.line, run); };
  if (arguments.report)
    writing.attempt([&] {
      write_file(system::path_of(arguments.report.value_or("")), with_progress(arguments, page));
    });
  print_warnings(answer.result.warnings);
  print(arguments, answer.result, answer.problem, answer.search, answer.effects);
  writing.finish();
  remove_checkpoint(arguments);
}

void run_suggest(const Arguments& arguments) {
  const bool leads = arguments.options.team.rank == 0;
  if (leads) check_outputs(arguments);
  const NextRuns next = with_progress(arguments, [&](const Run& run) {
    return arguments.model
               ? suggest_from_model({load(system::path_of(*arguments.model))}, arguments, run)
               : suggest_from_table(arguments, run);
  });
  if (!leads) return;
  Writing writing;
  writing.attempt([&] { write_outputs(next, arguments); });
  print_warnings(next.found.warnings);
  print(arguments, next.found, next.problem, next.search);
  writing.finish();
  remove_checkpoint(arguments);
}

void run_inspect(const Arguments& arguments) {
  const TableFile file = read_runs(arguments);
  print(arguments, file, inspect(file, problem_of(arguments, file.table)));
}

void run_predict(const Arguments& arguments) {
  const Model model = load(system::path_of(arguments.model.value_or("")));
  const Problem problem = model.problem();
  const Table designs = read_designs(arguments, problem);
  const Predictions predictions =
      with_progress(arguments, [&](const Run& run) { return model.predict(designs, run); });
  print_warnings(predictions.warnings);
  print(arguments, predictions, problem);
}

void run_devices(const Arguments& arguments) {
  std::vector<DeviceReport> reports = devices();
  // A rank has only its share of the cores.
  for (DeviceReport& report : reports)
    report.threads = std::min(report.threads, arguments.options.run.threads);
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
  const Team& team = arguments.options.team;
  const bool fits =
      (arguments.command == Command::optimize || arguments.command == Command::suggest) &&
      !arguments.model;
  if (fits && team.size > 1 && std::ranges::count(arguments.tables, "-") > 0)
    usage_error("only one rank gets standard input; name a file that all of them can read");
  if (!fits && team.rank > 0) return;
  switch (arguments.command) {
    case Command::optimize: run_optimize(arguments); break;
    case Command::suggest: run_suggest(arguments); break;
    case Command::predict: run_predict(arguments); break;
    case Command::inspect: run_inspect(arguments); break;
    case Command::devices: run_devices(arguments); break;
  }
}

}  // namespace sobbo::tools
