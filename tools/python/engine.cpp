// sobbo._engine: the command's jobs. The package turns keywords into the command's flags, so the
// two cannot drift apart.
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <chrono>

#include "sobbo/cuda.hpp"
#include "tools/cli/inputs.hpp"
#include "tools/cli/jobs.hpp"
#include "tools/output/output.hpp"
#include "tools/report/report.hpp"

namespace {

namespace py = pybind11;
using namespace sobbo;
using namespace sobbo::tools;

/// As JSON and as text.
using Printed = std::pair<std::string, std::string>;

template <class... Parts>
Printed printed(const Parts&... parts) {
  return {to_json(parts...), to_text(parts...)};
}

/// Does `work` without the GIL, which it takes now and then to look for signals and report
/// progress.
template <class Work>
auto unlocked(const Arguments& arguments, const py::object& progress, Work work) {
  using Clock = std::chrono::steady_clock;
  Run run = arguments.options.run;
  std::exception_ptr raised;
  run.progress = [&, next = Clock::now()](const Progress& now) mutable {
    if (Clock::now() < next) return true;
    const py::gil_scoped_acquire locked;
    try {
      if (PyErr_CheckSignals() != 0) throw py::error_already_set();
      if (!progress.is_none()) progress(now.stage, now.done, now.total);
    } catch (const py::error_already_set&) {
      raised = std::current_exception();
    }
    next = Clock::now() + std::chrono::milliseconds(50);
    return !raised;
  };
  try {
    const py::gil_scoped_release released;
    return work(run);
  } catch (const Error&) {
    if (raised) std::rethrow_exception(raised);
    throw;
  }
}

/// Writes its files, and gives it with its model.
std::pair<Printed, std::optional<Fitted>> delivered(const NextRuns& next,
                                                    const Arguments& arguments) {
  write_outputs(next, arguments);
  remove_checkpoint(arguments);
  std::optional<Fitted> fitted;
  if (next.found.model) fitted = Fitted{*next.found.model};
  return {printed(next.found, next.problem, next.search), fitted};
}

std::vector<double> numbers_of(const py::buffer& array) {
  const py::buffer_info info = array.request();
  if (info.ndim != 1 || info.format != "d" || (info.size > 1 && info.strides[0] != sizeof(double)))
    throw py::type_error("a column must be contiguous float64");
  const auto* const first = static_cast<const double*>(info.ptr);
  return {first, first + info.size};
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 fixes this signature
void translate(std::exception_ptr thrown) {
  try {
    if (thrown) std::rethrow_exception(thrown);
  } catch (const Error& error) {
    const py::object raised =
        py::module_::import("sobbo._errors")
            .attr("from_engine")(printable(error.what()), error.kind() == Error::Kind::input);
    PyErr_SetObject(py::type::of(raised).ptr(), raised.ptr());
  }
}

void bind_inputs(const py::module_& module) {
  py::class_<Table>(module, "Table")
      .def(py::init())
      .def("add_numbers",
           [](Table& table, std::string name, const py::buffer& array, Names warnings, bool dates) {
             table.add({std::move(name), numbers_of(array), {}, std::move(warnings), {}, dates});
           })
      .def("add_labels", [](Table& table, std::string name, const Names& labels) {
        table.add_labels(std::move(name), labels);
      });
  py::class_<Arguments>(module, "Arguments")
      .def(py::init([](const Names& words, std::map<std::string, Table> tables) {
        auto arguments = std::get<Arguments>(parse_arguments(words));
        arguments.in_memory = std::move(tables);
        return arguments;
      }))
      .def("check_outputs", &check_outputs)
      .def("remove_checkpoint", &remove_checkpoint);
}

void bind_model(const py::module_& module) {
  py::class_<Fitted>(module, "Fitted")
      .def_static("fit",
                  [](const Arguments& arguments, const py::object& progress) {
                    return unlocked(arguments, progress,
                                    [&](const Run& run) { return fit_table(arguments, run); });
                  })
      .def_static(
          "load", [](const std::string& path) { return Fitted{load(path)}; },
          py::call_guard<py::gil_scoped_release>())
      .def_static("from_bytes",
                  [](const std::string& bytes) { return Fitted{Model::from_bytes(bytes)}; })
      .def("to_bytes", [](const Fitted& fitted) { return py::bytes(fitted.model.to_bytes()); })
      .def(
          "save", [](const Fitted& fitted, const std::string& path) { save(fitted.model, path); },
          py::call_guard<py::gil_scoped_release>())
      .def("columns",
           [](const Fitted& fitted) {
             const Problem problem = fitted.model.problem();
             return std::tuple(problem.design, problem.context, problem.outcome);
           })
      .def("ask",
           [](const Fitted& fitted, const Arguments& changes, const py::object& progress) {
             return unlocked(changes, progress,
                             [&](const Run& run) { return ask(fitted, changes, run); });
           })
      .def("suggest",
           [](const Fitted& fitted, const Arguments& changes, const py::object& progress) {
             return unlocked(changes, progress, [&](const Run& run) {
               return delivered(suggest_from_model(fitted, changes, run), changes);
             });
           })
      .def("predict",
           [](const Fitted& fitted, const Arguments& arguments, const py::object& progress) {
             return unlocked(arguments, progress, [&](const Run& run) {
               const Problem problem = fitted.model.problem();
               return printed(fitted.model.predict(read_designs(arguments, problem), run), problem);
             });
           });
}

void bind_answer(const py::module_& module) {
  py::class_<Answer>(module, "Answer")
      .def("printed",
           [](const Answer& answer) {
             return printed(answer.result, answer.problem, answer.search, answer.effects);
           })
      .def("card",
           [](const Answer& answer) {
             return answer_card(answer.result, answer.problem, answer.search);
           })
      .def("report", [](const Answer& answer, const Arguments& arguments, const std::string& call) {
        unlocked(arguments, py::none(), [&](const Run& run) {
          write_file(arguments.report.value_or(""), report_on(answer, call, run));
        });
      });
}

}  // namespace

PYBIND11_MODULE(_engine, module) {
  enable_cuda();
  py::register_local_exception_translator(translate);
  module.attr("version") = version();
  bind_inputs(module);
  bind_answer(module);
  bind_model(module);
  module.def("suggest", [](const Arguments& arguments, const py::object& progress) {
    return unlocked(arguments, progress, [&](const Run& run) {
      return delivered(suggest_from_table(arguments, run), arguments);
    });
  });
  const py::call_guard<py::gil_scoped_release> without_gil;
  module.def(
      "inspect",
      [](const Arguments& arguments) {
        const TableFile file = read_runs(arguments);
        return printed(file, inspect(file, problem_of(arguments, file.table)));
      },
      without_gil);
  module.def("devices", [] { return printed(devices(), missing_devices()); }, without_gil);
}
