#include "bench/timing.hpp"

#include <benchmark/benchmark.h>

#include <array>
#include <memory>
#include <string>

#include "kernels/cpu/thread_pool.hpp"

namespace sobbo::bench {
namespace {

class Medians final : public benchmark::BenchmarkReporter {
 public:
  explicit Medians(std::size_t count) : seconds(count) {}

  bool ReportContext(const Context& /*context*/) override { return true; }

  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& run : runs) {
      if (run.aggregate_name != "median") continue;
      seconds.at(std::stoul(run.run_name.function_name)) = run.GetAdjustedRealTime();
    }
  }

  std::vector<double> seconds;
};

}  // namespace

std::vector<double> median_seconds(const std::vector<Timed>& work, int repetitions) {
  std::array<std::string, 2> words = {"sobbo-bench", "--benchmark_enable_random_interleaving=true"};
  std::array<char*, 2> arguments = {words[0].data(), words[1].data()};
  int count = arguments.size();
  benchmark::Initialize(&count, arguments.data());
  for (std::size_t index = 0; index < work.size(); ++index) {
    const auto body = [&timed = work[index]](benchmark::State& state) {
      while (state.KeepRunningBatch(state.max_iterations)) {
        for (auto left = state.max_iterations; left > 0; --left) timed.run();
        timed.wait();
      }
    };
    benchmark::RegisterBenchmark(std::to_string(index).c_str(), body)
        ->UseRealTime()
        ->Unit(benchmark::kSecond)
        ->MinTime(0.03)
        ->Repetitions(repetitions);
  }
  Medians medians(work.size());
  benchmark::RunSpecifiedBenchmarks(&medians);
  benchmark::ClearRegisteredBenchmarks();
  return medians.seconds;
}

Peak fma_peak(const kernels::cpu::Isa& isa, std::size_t threads) {
  constexpr std::size_t rounds = 20'000;
  const std::size_t tasks = 128 * threads;
  const std::size_t products = tasks * rounds * isa.peak_chains * isa.lanes;
  const auto run = [=, &isa, pool = std::make_shared<kernels::cpu::ThreadPool>(threads)] {
    pool->run(tasks, products, [&isa](std::size_t, std::size_t) {
      float sum = isa.spin(rounds, 1);
      benchmark::DoNotOptimize(sum);
    });
  };
  return {{run}, 2 * static_cast<double>(products)};
}

}  // namespace sobbo::bench
