#include "engine/methods/fitted.hpp"

#include <algorithm>

namespace sobbo::engine {
namespace {

using kernels::Array;

class NetworkSurrogate final : public Surrogate {
 public:
  NetworkSurrogate(kernels::Backend& backend, const FittedNetwork& fitted)
      : backend_(backend),
        learner_(*fitted.learner),
        network_(backend.network(fitted.shape)),
        anchor_(fitted.anchor),
        offset_(fitted.offset) {
    network_->reset(fitted.weights);
  }

  std::vector<double> values(const Matrix& points) override {
    constexpr size_t most_rows = 8192;
    const size_t cols = points.cols();
    std::vector<double> result(points.rows());
    for (size_t first = 0; first < points.rows(); first += most_rows) {
      const size_t rows = std::min(most_rows, points.rows() - first);
      Matrix anchors(0, cols);
      while (anchors.rows() < rows) anchors.append(anchor_);
      const Array some(backend_, rows, cols, points.values().subspan(first * cols, rows * cols));
      const Array out(backend_, rows, 1);
      learner_.values(backend_, *network_, upload(backend_, anchors), some, out);
      backend_.read(out, std::span(result).subspan(first, rows));
    }
    for (double& value : result) value += offset_;
    return result;
  }

  Matrix mean_gradients(const Matrix& designs, const Contexts& contexts) override {
    Matrix result(designs.rows(), designs.cols());
    const Array out(backend_, result.rows(), result.cols());
    network_->mean_gradient(learner_.field, upload(backend_, designs),
                            upload(backend_, contexts.inputs),
                            Array(backend_, contexts.weights.size(), 1, contexts.weights), out);
    backend_.read(out, result.values());
    return result;
  }

 private:
  kernels::Backend& backend_;
  const Learner& learner_;
  std::unique_ptr<kernels::Network> network_;
  std::vector<double> anchor_;
  double offset_;
};

}  // namespace

std::unique_ptr<Surrogate> make_surrogate(kernels::Backend& backend, const FittedNetwork& fitted) {
  return std::make_unique<NetworkSurrogate>(backend, fitted);
}

double fit_offset(kernels::Backend& backend, const Dataset& data, FittedNetwork& fitted) {
  const std::vector<double> values = NetworkSurrogate(backend, fitted).values(data.inputs);
  double error = 0;
  for (size_t row = 0; row < values.size(); ++row) error += data.outcomes[row] - values[row];
  const auto rows = static_cast<double>(values.size());
  fitted.offset += error / rows;
  double squares = 0;
  for (size_t row = 0; row < values.size(); ++row) {
    const double miss = data.outcomes[row] - values[row] - error / rows;
    squares += miss * miss;
  }
  return squares / rows;
}

}  // namespace sobbo::engine
