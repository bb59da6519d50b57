#include "engine/methods/fitted.hpp"

#include <algorithm>
#include <numeric>

namespace sobbo::engine {
namespace {

using kernels::Array;

Array repeated(kernels::Backend& backend, std::span<const double> row, size_t count) {
  Matrix rows(0, row.size());
  while (rows.rows() < count) rows.append(row);
  return upload(backend, rows);
}

Valuer valuer_of(kernels::Backend& backend, const FittedNetwork& fitted,
                 kernels::Network& network) {
  return fitted.learner->make_valuer(backend, network,
                                     fitted.nodes > 0 ? fitted.nodes : usual_nodes(fitted.shape));
}

class NetworkSurrogate final : public Surrogate {
 public:
  NetworkSurrogate(kernels::Backend& backend, const FittedNetwork& fitted, const Contexts* past)
      : backend_(backend),
        fitted_(fitted),
        past_(past),
        learner_(*fitted.learner),
        network_(backend.network(fitted.shape)),
        valuer_(valuer_of(backend, fitted, *network_)),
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
      const Array some(backend_, rows, cols, points.values().subspan(first * cols, rows * cols));
      const Array out(backend_, rows, 1);
      valuer_(repeated(backend_, anchor_, rows), some, out);
      backend_.read(out, std::span(result).subspan(first, rows));
    }
    for (double& value : result) value += offset_;
    return result;
  }

  std::vector<double> mean_values(const Matrix& designs, const Contexts& asked) override {
    return Surrogate::mean_values(designs, condensed(asked) ? fitted_.stand_ins : asked);
  }

  Matrix mean_gradients(const Matrix& designs, const Contexts& asked) override {
    const Contexts& contexts = condensed(asked) ? fitted_.stand_ins : asked;
    Matrix result(designs.rows(), designs.cols());
    const Array out(backend_, result.rows(), result.cols());
    network_->mean_gradient(learner_.field, upload(backend_, designs),
                            upload(backend_, contexts.inputs),
                            Array(backend_, contexts.weights.size(), 1, contexts.weights), out);
    backend_.read(out, result.values());
    return result;
  }

 private:
  [[nodiscard]] bool condensed(const Contexts& asked) const {
    return past_ != nullptr && stands_in(fitted_, asked, *past_);
  }

  kernels::Backend& backend_;
  const FittedNetwork& fitted_;  ///< only for `past_`
  const Contexts* past_;
  const Learner& learner_;
  std::unique_ptr<kernels::Network> network_;
  Valuer valuer_;
  std::vector<double> anchor_;
  double offset_;
};

class NetworkProbe final : public Probe {
 public:
  NetworkProbe(kernels::Backend& backend, const FittedNetwork& fitted, const Contexts& contexts)
      : backend_(backend),
        fitted_(fitted),
        shares_(contexts.weights),
        network_(backend.network(fitted.shape)),
        valuer_(valuer_of(backend, fitted, *network_)),
        host_points_(shares_.size(), fitted.shape.inputs),
        host_values_(shares_.size()),
        anchors_(repeated(backend, fitted.anchor, shares_.size())),
        points_(upload(backend, host_points_)),
        values_(backend, shares_.size(), 1),
        contexts_(upload(backend, contexts.inputs)),
        weights_(backend, shares_.size(), 1, shares_),
        design_(backend, 1, fitted.shape.inputs - contexts.inputs.cols()),
        slopes_(backend, 1, size(design_)) {
    network_->reset(fitted.weights);
    for (size_t row = 0; row < shares_.size(); ++row)
      std::ranges::copy(contexts.inputs.row(row),
                        host_points_.row(row).subspan(size(design_)).begin());
  }

  double value(std::span<const double> design) override {
    for (size_t row = 0; row < shares_.size(); ++row)
      std::ranges::copy(design, host_points_.row(row).begin());
    backend_.write(points_, host_points_.values());
    valuer_(anchors_, points_, values_);
    backend_.read(values_, host_values_);
    return std::inner_product(shares_.begin(), shares_.end(), host_values_.begin(), fitted_.offset);
  }

  void gradient(std::span<const double> design, std::span<double> slopes) override {
    backend_.write(design_, design);
    network_->mean_gradient(fitted_.learner->field, design_, contexts_, weights_, slopes_);
    backend_.read(slopes_, slopes);
  }

 private:
  kernels::Backend& backend_;
  const FittedNetwork& fitted_;
  std::vector<double> shares_;
  std::unique_ptr<kernels::Network> network_;
  Valuer valuer_;
  Matrix host_points_;
  std::vector<double> host_values_;
  Array anchors_;
  Array points_;
  Array values_;
  Array contexts_;
  Array weights_;
  Array design_;
  Array slopes_;
};

}  // namespace

std::unique_ptr<Probe> make_probe(kernels::Backend& backend, const FittedNetwork& fitted,
                                  const Contexts& contexts) {
  return std::make_unique<NetworkProbe>(backend, fitted, contexts);
}

std::unique_ptr<Surrogate> make_surrogate(kernels::Backend& backend, const FittedNetwork& fitted,
                                          const Contexts* past) {
  return std::make_unique<NetworkSurrogate>(backend, fitted, past);
}

double fit_offset(kernels::Backend& backend, const Dataset& data, FittedNetwork& fitted) {
  const std::vector<double> values = NetworkSurrogate(backend, fitted, nullptr).values(data.inputs);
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
