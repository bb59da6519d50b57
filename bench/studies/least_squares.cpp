#include "bench/studies/least_squares.hpp"

#include <Eigen/Cholesky>
#include <algorithm>

#include "bench/statistics.hpp"

namespace sobbo::bench {
namespace {

using engine::Matrix;

class Plane final : public engine::Surrogate {
 public:
  /// The slopes, and then the constant.
  explicit Plane(std::vector<double> terms) : terms_(std::move(terms)) {}

  std::vector<double> values(const Matrix& points) override {
    std::vector<double> result(points.rows());
    for (size_t row = 0; row < points.rows(); ++row)
      result[row] = dot(points.row(row), terms_) + terms_.back();
    return result;
  }

  Matrix mean_gradients(const Matrix& designs, const engine::Contexts& /*contexts*/) override {
    Matrix result(0, designs.cols());
    while (result.rows() < designs.rows()) result.append(std::span(terms_).first(designs.cols()));
    return result;
  }

 private:
  std::vector<double> terms_;
};

}  // namespace

std::unique_ptr<engine::Surrogate> fit_plane(const engine::Dataset& data) {
  const auto size = static_cast<Eigen::Index>(data.inputs.cols() + 1);
  Eigen::MatrixXd products = Eigen::MatrixXd::Zero(size, size);
  Eigen::VectorXd sums = Eigen::VectorXd::Zero(size);
  Eigen::VectorXd terms = Eigen::VectorXd::Ones(size);
  for (size_t row = 0; row < data.inputs.rows(); ++row) {
    std::ranges::copy(data.inputs.row(row), terms.data());
    products += terms * terms.transpose();
    sums += data.outcomes[row] * terms;
  }
  terms = products.ldlt().solve(sums);
  return std::make_unique<Plane>(std::vector(terms.data(), terms.data() + size));
}

}  // namespace sobbo::bench
