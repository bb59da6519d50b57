#include "engine/methods/surrogate.hpp"

#include <algorithm>

namespace sobbo::engine {

std::vector<double> Surrogate::mean_values(const Matrix& designs, const Contexts& contexts) {
  constexpr size_t most_points = 8192;
  const size_t count = contexts.inputs.rows();
  const size_t total = designs.rows() * count;
  std::vector<double> means(designs.rows());
  for (size_t first = 0; first < total; first += most_points) {
    Matrix points(std::min(most_points, total - first), designs.cols() + contexts.inputs.cols());
    for (size_t row = 0; row < points.rows(); ++row) {
      const auto next =
          std::ranges::copy(designs.row((first + row) / count), points.row(row).begin()).out;
      std::ranges::copy(contexts.inputs.row((first + row) % count), next);
    }
    const std::vector<double> outcomes = values(points);
    for (size_t row = 0; row < points.rows(); ++row) {
      means[(first + row) / count] += contexts.weights[(first + row) % count] * outcomes[row];
    }
  }
  return means;
}

}  // namespace sobbo::engine
