#include "kernels/check/compare.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "kernels/reference/reference.hpp"

namespace sobbo::kernels::check {

Results results_of(const Kernel& kernel, Backend& backend, const Case& sizes) {
  const auto workload = kernel.prepare(backend, sizes);
  workload->run();
  workload->run();
  return workload->results();
}

// Rounding errors add like a random walk: a chain of n operations is off by about sqrt(n) epsilons
// of its terms' size. The longest chain goes up and down the layers, then over rows, nodes or
// contexts. The factor covers the largest of many such errors, and terms that partly cancel.
double discrepancy(const Results& actual, const Results& expected, const Case& sizes) {
  constexpr double infinite = std::numeric_limits<double>::infinity();
  const size_t chain = 2 * (sizes.inputs + sizes.depth * sizes.width) + sizes.rows + sizes.nodes +
                       sizes.degree + sizes.contexts;
  const double allowed =
      8 * std::sqrt(static_cast<double>(chain)) * std::numeric_limits<float>::epsilon();
  if (actual.size() != expected.size()) return infinite;
  double worst = 0;
  for (size_t array = 0; array < expected.size(); ++array) {
    if (actual[array].size() != expected[array].size()) return infinite;
    double scale = std::numeric_limits<float>::min();
    for (const double value : expected[array]) scale = std::max(scale, std::abs(value));
    for (size_t i = 0; i < expected[array].size(); ++i) {
      const double error = std::abs(actual[array][i] - expected[array][i]);
      if (!std::isfinite(error)) return infinite;
      worst = std::max(worst, error / (allowed * scale));
    }
  }
  return worst;
}

std::vector<std::string> self_test(Backend& backend) {
  const auto reference = make_reference_backend();
  std::vector<std::string> failed;
  for (const Kernel& kernel : all_kernels()) {
    const auto disagrees = [&](Activation activation) {
      const Case sizes{.inputs = 5, .width = 37, .depth = 2, .activation = activation, .rows = 13};
      return discrepancy(results_of(kernel, backend, sizes), results_of(kernel, *reference, sizes),
                         sizes) > 1;
    };
    if (disagrees(Activation::silu) || disagrees(Activation::relu))
      failed.emplace_back(kernel.name);
  }
  return failed;
}

}  // namespace sobbo::kernels::check
