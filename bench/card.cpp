#include "bench/card.hpp"

#include <fmt/format.h>

#include "bench/timing.hpp"
#include "kernels/gpu/routes.hpp"

namespace sobbo::bench {
namespace {

namespace gpu = kernels::gpu;

struct Column {
  gpu::Route route;
  std::unique_ptr<kernels::Backend> backend;
};

/// The routes asked for that pass their self-test. A wrong result is not worth timing.
std::vector<Column> working_routes(const gpu::Card& card, const std::string& only) {
  std::vector<Column> columns;
  for (const gpu::Route route : gpu::routes) {
    if (!only.empty() && only != name(route)) continue;
    try {
      gpu::require_agreement(card, route);
      columns.push_back({route, make_backend(route)});
    } catch (const gpu::Failure& failure) {
      fmt::print("Not timed: {}.\n", failure.what());
    }
  }
  if (columns.empty()) throw gpu::Failure("no route asked for works on this card");
  return columns;
}

/// Runs the job as a training step does: as a recorded graph, without waiting.
Timed replayed(const Job& job, kernels::Backend& backend) {
  const std::shared_ptr workload = job.kernel->prepare(backend, job.sizes);
  const auto marker = std::make_shared<kernels::Array>(kernels::scalar(backend, 0));
  workload->run();
  Timed timed{backend.record([workload] { workload->run(); }),
              [&backend, marker, workload] { read(backend, *marker); }};
  timed.run();
  timed.wait();
  return timed;
}

void print_table(const std::vector<Job>& jobs, kernels::Backend& cpu,
                 const KernelOptions& options) {
  const gpu::Card card = gpu::find_card();
  fmt::print("{}, sm_{}: ms, and times the CPU's speed\n\n", card.name, card.architecture);
  const std::vector<Column> columns = working_routes(card, options.route);
  const auto runs = [&card](const Job& job, const Column& column) {
    return fits(column.route,
                {job.sizes.inputs, job.sizes.inputs, job.sizes.width, job.sizes.depth}, card);
  };

  fmt::print("{}{:>10}", label("kernel", "size"), "cpu");
  for (const Column& column : columns) fmt::print("{:>20}", name(column.route));
  fmt::print("\n");
  for (const Job& job : jobs) {
    std::vector<Timed> work = {replayed(job, cpu)};
    for (const Column& column : columns) {
      if (runs(job, column)) work.push_back(replayed(job, *column.backend));
    }
    const std::vector<double> seconds = median_seconds(work, options.repetitions);
    fmt::print("{}{:>10.3f}", job.label, 1e3 * seconds[0]);
    std::size_t next = 1;
    for (const Column& column : columns) {
      if (runs(job, column)) {
        fmt::print("{:>11.3f}{:>8.2f}x", 1e3 * seconds[next], seconds[0] / seconds[next]);
        ++next;
      } else {
        fmt::print("{:>20}", "does not fit");
      }
    }
    fmt::print("\n");
  }
}

}  // namespace

void time_routes(const std::vector<Job>& jobs, kernels::Backend& cpu,
                 const KernelOptions& options) {
  try {
    print_table(jobs, cpu, options);
  } catch (const gpu::Failure& failure) {
    if (options.device == "cuda" || !options.route.empty())
      throw std::runtime_error(fmt::format("cannot use CUDA: {}", failure.what()));
    fmt::print("No GPU times: {}.\n", failure.what());
  }
}

}  // namespace sobbo::bench
