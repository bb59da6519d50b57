#include "bench/tasks/truth.hpp"

#include <algorithm>

namespace sobbo::bench {
namespace {

class FormulaTruth final : public Truth {
 public:
  FormulaTruth(Formula mean, Simulation run) : mean_(std::move(mean)), run_(std::move(run)) {}

  std::vector<double> means(const Matrix& designs, const Matrix& contexts) override {
    std::vector<double> result(designs.rows());
    for (size_t row = 0; row < designs.rows(); ++row) {
      for (size_t i = 0; i < contexts.rows(); ++i)
        result[row] += mean_(designs.row(row), contexts.row(i));
      result[row] /= static_cast<double>(contexts.rows());
    }
    return result;
  }

  std::vector<double> runs(const Matrix& designs, const Matrix& contexts, Random& random) override {
    std::vector<double> result(designs.rows());
    for (size_t row = 0; row < designs.rows(); ++row) {
      result[row] = run_ ? run_(designs.row(row), contexts.row(row), random)
                         : mean_(designs.row(row), contexts.row(row));
    }
    return result;
  }

 private:
  Formula mean_;
  Simulation run_;
};

}  // namespace

Matrix Truth::gradients(const Matrix& designs, const Matrix& contexts) {
  constexpr double step = 1e-6;
  Matrix result(designs.rows(), designs.cols());
  for (size_t col = 0; col < designs.cols(); ++col) {
    for (const double move : {step, -step}) {
      Matrix moved = designs;
      for (size_t row = 0; row < moved.rows(); ++row) moved.row(row)[col] += move;
      const std::vector<double> values = means(moved, contexts);
      for (size_t row = 0; row < moved.rows(); ++row)
        result.row(row)[col] += values[row] / (2 * move);
    }
  }
  return result;
}

Matrix side_by_side(const Matrix& designs, const Matrix& contexts) {
  Matrix points(designs.rows(), designs.cols() + contexts.cols());
  for (size_t row = 0; row < points.rows(); ++row) {
    std::ranges::copy(contexts.row(row),
                      std::ranges::copy(designs.row(row), points.row(row).begin()).out);
  }
  return points;
}

engine::Contexts equally(const Matrix& contexts) {
  return {contexts, std::vector(contexts.rows(), 1 / static_cast<double>(contexts.rows()))};
}

std::unique_ptr<Truth> from_formula(Formula mean, Simulation run) {
  return std::make_unique<FormulaTruth>(std::move(mean), std::move(run));
}

}  // namespace sobbo::bench
