#include "bench/kernels.hpp"

#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include <stdexcept>

#include "bench/card.hpp"
#include "bench/timing.hpp"
#include "kernels/cpu/cpu.hpp"
#include "kernels/cpu/thread_pool.hpp"
#include "system/system.hpp"

namespace sobbo::bench {
namespace {

const kernels::cpu::Isa& find_isa(const std::string& name) {
  std::vector<std::string_view> names;
  for (const auto* isa : kernels::supported_isas()) {
    if (name.empty() || name == isa->name) return *isa;
    names.emplace_back(isa->name);
  }
  throw std::invalid_argument(
      fmt::format("this CPU runs {}, not '{}'", fmt::join(names, ", "), name));
}

void time_beside_peak(const std::vector<Job>& jobs, kernels::Backend& backend,
                      const kernels::cpu::Isa& isa, std::size_t threads, int repetitions) {
  // The peak: independent multiply-adds on registers alone, in short tasks on every thread.
  constexpr std::size_t rounds = 20'000;
  const std::size_t tasks = 128 * threads;
  const std::size_t products = tasks * rounds * isa.peak_chains * isa.lanes;
  kernels::cpu::ThreadPool pool(threads);
  const auto spin = [&isa](std::size_t, std::size_t) {
    float sum = isa.spin(rounds, 1);
    benchmark::DoNotOptimize(sum);
  };
  std::vector<Timed> work = {{[&] { pool.run(tasks, products, spin); }}};
  std::vector<double> flops = {2 * static_cast<double>(products)};
  for (const Job& job : jobs) {
    const std::shared_ptr workload = job.kernel->prepare(backend, job.sizes);
    work.push_back({[workload] { workload->run(); }});
    flops.push_back(workload->flops());
  }

  const std::vector<double> seconds = median_seconds(work, repetitions);
  const double peak = flops[0] / seconds[0];
  fmt::print("{}{:>10}{:>10}{:>9}\n", label("kernel", "size"), "ms", "GFLOP/s", "of peak");
  for (std::size_t row = 0; row < work.size(); ++row) {
    const double rate = flops[row] / seconds[row];
    fmt::print("{}{:>10.3f}{:>10.1f}{:>8.0f}%\n",
               row == 0 ? label("FMA peak", "") : jobs[row - 1].label, 1e3 * seconds[row],
               rate / 1e9, 100 * rate / peak);
  }
}

}  // namespace

void time_kernels(const KernelOptions& options) {
  if (options.device == "cpu" && !options.route.empty())
    throw std::invalid_argument("--route is for a GPU, but --device is cpu");
  const auto& isa = find_isa(options.isa);
  const std::size_t threads = options.threads > 0 ? options.threads : system::usable_cores();
  const auto backend = kernels::make_cpu_backend(isa, threads);
  const std::vector<Job> jobs = chosen_jobs(options);

  fmt::print("{}, {} threads, float32, {}, {} inputs, medians of {}\n\n", isa.name, threads,
             options.activation, kernels::check::Case{}.inputs, options.repetitions);
  if (options.device != "cuda" && options.route.empty()) {
    time_beside_peak(jobs, *backend, isa, threads, options.repetitions);
    if (options.device == "cpu") return;
    fmt::print("\n");
  }
  time_routes(jobs, *backend, options);
}

}  // namespace sobbo::bench
