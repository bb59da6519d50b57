// A trained network as plain data, which any back end can run.
#pragma once

#include "engine/methods/learner.hpp"
#include "engine/methods/probe.hpp"
#include "engine/methods/surrogate.hpp"

namespace sobbo::engine {

struct FittedNetwork {
  const Learner* learner = nullptr;
  kernels::Shape shape;
  std::vector<double> weights;
  std::vector<double> anchor;  ///< the mean input, from which DGI integrates a value
  double offset = 0;           ///< added to every value
  size_t nodes = 0;            ///< quadrature nodes in DGI's integral; 0 for `usual_nodes`
  /// If not empty, a cubature rule: a few contexts whose weighted mean approximates the mean over
  /// all of the table's contexts. Some of the weights may be negative.
  Contexts stand_ins = {};
};

inline size_t usual_nodes(const kernels::Shape& shape) {
  return shape.activation == kernels::Activation::relu ? 16 : 8;
}

/// Whether the network's stand-ins serve for its mean over `asked`. `past` are the table's own.
inline bool stands_in(const FittedNetwork& fitted, const Contexts& asked, const Contexts& past) {
  return !fitted.stand_ins.weights.empty() && asked == past;
}

/// `past`, if given, are the table's own contexts. They and `fitted` must then outlive the result.
std::unique_ptr<Surrogate> make_surrogate(kernels::Backend& backend, const FittedNetwork& fitted,
                                          const Contexts* past = nullptr);

/// `backend` and `fitted` must outlive the result.
std::unique_ptr<Probe> make_probe(kernels::Backend& backend, const FittedNetwork& fitted,
                                  const Contexts& contexts);

/// Sets the offset so that the mean error on `data` is zero, and returns the mean squared error.
double fit_offset(kernels::Backend& backend, const Dataset& data, FittedNetwork& fitted);

inline kernels::Array upload(kernels::Backend& backend, const Matrix& matrix) {
  return {backend, matrix.rows(), matrix.cols(), matrix.values()};
}

}  // namespace sobbo::engine
