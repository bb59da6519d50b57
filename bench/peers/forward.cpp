// sobbo-bench-forward: the fused forward pass beside oneDNN, OpenBLAS and the FMA peak.
#include "bench/peers/forward.hpp"

#include <fmt/format.h>

#include <cmath>
#include <iostream>

#include "bench/timing.hpp"
#include "kernels/array.hpp"
#include "kernels/check/compare.hpp"
#include "kernels/cpu/cpu.hpp"
#include "kernels/random.hpp"
#include "system/system.hpp"

namespace sobbo::bench {
namespace {

constexpr size_t rows = 4096;
constexpr int repetitions = 41;
/// A peer is credited with the fastest of these.
constexpr std::array<size_t, 5> chunks = {128, 256, 512, 2048, rows};

ForwardJob make_job(const kernels::Shape& shape, size_t threads) {
  ForwardJob job{shape, rows, threads, {}, {}};
  kernels::Random random(0);
  for (size_t layer = 0; layer <= shape.depth; ++layer) {
    const double limit = std::sqrt(6 / static_cast<double>(fan_in(shape, layer)));
    while (job.weights.size() < layer_offset(shape, layer + 1))
      job.weights.push_back(static_cast<float>(random.between(-limit, limit)));
  }
  while (job.inputs.size() < rows * shape.inputs)
    job.inputs.push_back(static_cast<float>(random.between(-1, 1)));
  return job;
}

std::vector<double> widened(std::span<const float> values) {
  return {values.begin(), values.end()};
}

void compare(const kernels::Shape& shape, const kernels::cpu::Isa& isa, size_t threads) {
  ForwardJob job = make_job(shape, threads);
  const auto backend = kernels::make_cpu_backend(isa, threads);
  const auto network = backend->network(shape);
  network->reset(widened(job.weights));
  const kernels::Array inputs(*backend, rows, shape.inputs, widened(job.inputs));
  const kernels::Array outputs(*backend, rows, shape.outputs);
  const Timed ours{[&] { network->forward(inputs, outputs, {}); }};
  ours.run();

  const auto fastest = [&](const auto& make_pass) {
    std::vector<Timed> trials;
    for (const size_t chunk : chunks) {
      const ForwardPass pass = make_pass(chunk);
      if (kernels::check::discrepancy({widened(pass())}, {read(*backend, outputs)},
                                      {.width = shape.width}) > 1)
        throw std::runtime_error("a peer's outputs differ from sobbo's");
      trials.push_back({pass});
    }
    const std::vector<double> seconds = median_seconds(trials, 7);
    return trials[static_cast<size_t>(std::ranges::min_element(seconds) - seconds.begin())];
  };
  const Peak peak = fma_peak(isa, threads);
  const std::vector<double> seconds = median_seconds(
      {ours, fastest([&](size_t chunk) { return onednn_pass(job, chunk); }),
       fastest([&](size_t chunk) { return openblas_pass(job, chunk, isa); }), peak.timed},
      repetitions);

  double flops = 0;
  for (size_t layer = 0; layer <= shape.depth; ++layer)
    flops += static_cast<double>(2 * rows * fan_in(shape, layer) * fan_out(shape, layer));
  fmt::print("{:<6}{:>6}{:>10.3f}{:>10.3f}{:>10.3f}{:>9.2f}x{:>10.0f}{:>9.0f}%\n",
             shape.activation == kernels::Activation::relu ? "relu" : "silu", shape.width,
             1e3 * seconds[0], 1e3 * seconds[1], 1e3 * seconds[2],
             std::min(seconds[1], seconds[2]) / seconds[0], flops / seconds[0] / 1e9,
             100 * flops / seconds[0] / (peak.flops / seconds[3]));
  (void)std::fflush(stdout);
}

void compare_all() {
  const kernels::cpu::Isa& isa = *kernels::supported_isas().front();
  const size_t threads = system::usable_cores();
  fmt::print("{}\n{}\n{}, {} threads, float32, {} rows, 3 hidden layers, ms, medians of {}\n\n",
             onednn_version(), openblas_version(), isa.name, threads, rows, repetitions);
  fmt::print("{:>12}{:>10}{:>10}{:>10}{:>10}{:>10}{:>10}\n", "width", "sobbo", "oneDNN", "OpenBLAS",
             "ahead", "GFLOP/s", "of peak");
  for (const auto activation : {kernels::Activation::silu, kernels::Activation::relu}) {
    for (const size_t width : {64U, 128U, 500U})
      compare({6, 6, width, 3, activation}, isa, threads);
  }
}

}  // namespace
}  // namespace sobbo::bench

int main() {
  try {
    sobbo::bench::compare_all();
  } catch (const std::exception& error) {
    std::cerr << "sobbo-bench-forward: " << error.what() << '\n';
    return 1;
  }
}
