#include "bench/kernels.hpp"

#include <fmt/format.h>

#include "bench/card.hpp"
#include "bench/timing.hpp"
#include "kernels/cpu/cpu.hpp"

namespace sobbo::bench {
namespace {

void time_beside_peak(const std::vector<Job>& jobs, kernels::Backend& backend,
                      const kernels::cpu::Isa& isa, std::size_t threads, int repetitions) {
  const Peak peak_loop = fma_peak(isa, threads);
  std::vector<Timed> work = {peak_loop.timed};
  std::vector<double> flops = {peak_loop.flops};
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
  const bool on_cpu = times_cpu(options.hardware);
  const auto& isa = find_isa(options.hardware);
  const std::size_t threads = thread_count(options.hardware);
  const auto backend = kernels::make_cpu_backend(isa, threads);
  const std::vector<Job> jobs = chosen_jobs(options);

  fmt::print("{}, {} threads, float32, {}, {} inputs, medians of {}\n\n", isa.name, threads,
             options.activation, kernels::check::Case{}.inputs, options.repetitions);
  if (on_cpu) {
    time_beside_peak(jobs, *backend, isa, threads, options.repetitions);
    if (options.hardware.device != "cpu") fmt::print("\n");
  }
  with_card(options.hardware,
            [&](const kernels::gpu::Card& card) { time_routes(card, jobs, *backend, options); });
}

}  // namespace sobbo::bench
