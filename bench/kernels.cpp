#include "bench/kernels.hpp"

#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include <array>
#include <functional>
#include <map>
#include <stdexcept>

#include "kernels/check/workloads.hpp"
#include "kernels/cpu/cpu.hpp"
#include "kernels/cpu/thread_pool.hpp"
#include "system/system.hpp"

namespace sobbo::bench {
namespace {

using kernels::check::Case;

struct Row {
  std::string kernel;
  std::string size;
  double flops = 0;
  std::function<void()> run;
};

/// Keeps each benchmark's median time, in seconds.
class Medians final : public benchmark::BenchmarkReporter {
 public:
  bool ReportContext(const Context& /*context*/) override { return true; }

  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& run : runs) {
      if (run.aggregate_name != "median") continue;
      seconds_[std::stoul(run.run_name.function_name)] = run.GetAdjustedRealTime();
    }
  }

  [[nodiscard]] double seconds(std::size_t row) const { return seconds_.at(row); }

 private:
  std::map<std::size_t, double> seconds_;
};

const kernels::cpu::Isa& find_isa(const std::string& name) {
  std::vector<std::string_view> names;
  for (const auto* isa : kernels::supported_isas()) {
    if (name.empty() || name == isa->name) return *isa;
    names.emplace_back(isa->name);
  }
  throw std::invalid_argument(
      fmt::format("this CPU runs {}, not '{}'", fmt::join(names, ", "), name));
}

/// Independent multiply-adds on registers alone, in short tasks on every thread.
Row peak_row(const kernels::cpu::Isa& isa, kernels::cpu::ThreadPool& pool) {
  constexpr std::size_t rounds = 20'000;
  const std::size_t tasks = 128 * pool.threads();
  const std::size_t work = tasks * rounds * isa.peak_chains * isa.lanes;
  return {"FMA peak", "", 2 * static_cast<double>(work), [&isa, &pool, tasks, work] {
            pool.run(tasks, work, [&isa](std::size_t, std::size_t) {
              float sum = isa.spin(rounds, 1);
              benchmark::DoNotOptimize(sum);
            });
          }};
}

/// The sizes that one step of the paper's DGI, or one step of the search, gives a kernel.
std::string choose_size(std::string_view kernel, Case& sizes) {
  if (kernel == "adam") return "all weights";
  if (kernel.starts_with("path")) {
    sizes.paths = 64;
    return fmt::format("{} pairs x {} paths x {} nodes", sizes.rows, sizes.paths, sizes.nodes);
  }
  if (kernel.starts_with("mean gradient")) {
    sizes.contexts = 128;
    return fmt::format("{} designs x {} contexts", sizes.rows, sizes.contexts);
  }
  if (kernel == "forward") sizes.rows = 4096;
  if (kernel == "forward + backward") sizes.rows = 256;
  return fmt::format("{} rows", sizes.rows);
}

/// Samples of all rows are interleaved, so a drifting clock speed moves the peak with the kernels.
Medians measure(const std::vector<Row>& rows, int repetitions) {
  std::array<std::string, 2> words = {"sobbo-bench", "--benchmark_enable_random_interleaving=true"};
  std::array<char*, 2> arguments = {words[0].data(), words[1].data()};
  int count = arguments.size();
  benchmark::Initialize(&count, arguments.data());
  for (std::size_t index = 0; index < rows.size(); ++index) {
    const auto body = [&row = rows[index]](benchmark::State& state) {
      while (state.KeepRunning()) row.run();
    };
    benchmark::RegisterBenchmark(std::to_string(index).c_str(), body)
        ->UseRealTime()
        ->Unit(benchmark::kSecond)
        ->MinTime(0.03)
        ->Repetitions(repetitions);
  }
  Medians medians;
  benchmark::RunSpecifiedBenchmarks(&medians);
  benchmark::ClearRegisteredBenchmarks();
  return medians;
}

}  // namespace

void time_kernels(const KernelOptions& options) {
  const auto& isa = find_isa(options.isa);
  const std::size_t threads = options.threads > 0 ? options.threads : system::usable_cores();
  const auto backend = kernels::make_cpu_backend(isa, threads);
  kernels::cpu::ThreadPool pool(threads);

  std::vector<Row> rows = {peak_row(isa, pool)};
  for (const std::size_t width : options.widths) {
    for (const auto& kernel : kernels::check::all_kernels()) {
      if (kernel.name == "small kernels" || kernel.name.find(options.only) == std::string::npos)
        continue;
      Case sizes{.width = width};
      if (options.activation == "relu") sizes.activation = kernels::Activation::relu;
      const std::string size = choose_size(kernel.name, sizes);
      const std::shared_ptr workload = kernel.prepare(*backend, sizes);
      rows.push_back({std::string(kernel.name),
                      fmt::format("{} x {}, {}", sizes.depth, width, size), workload->flops(),
                      [workload] { workload->run(); }});
    }
  }

  fmt::print("{}, {} threads, float32, {}, {} inputs, medians of {}\n\n", isa.name, threads,
             options.activation, Case{}.inputs, options.repetitions);
  const Medians medians = measure(rows, options.repetitions);
  const double peak = rows[0].flops / medians.seconds(0);
  fmt::print("{:<25}{:<40}{:>10}{:>10}{:>9}\n", "kernel", "size", "ms", "GFLOP/s", "of peak");
  for (std::size_t index = 0; index < rows.size(); ++index) {
    const double seconds = medians.seconds(index);
    const double rate = rows[index].flops / seconds;
    fmt::print("{:<25}{:<40}{:>10.3f}{:>10.1f}{:>8.0f}%\n", rows[index].kernel, rows[index].size,
               1e3 * seconds, rate / 1e9, 100 * rate / peak);
  }
}

}  // namespace sobbo::bench
