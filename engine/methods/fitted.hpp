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
};

std::unique_ptr<Surrogate> make_surrogate(kernels::Backend& backend, const FittedNetwork& fitted);

/// `backend` and `fitted` must outlive the result.
std::unique_ptr<Probe> make_probe(kernels::Backend& backend, const FittedNetwork& fitted,
                                  const Contexts& contexts);

/// Sets the offset so that the mean error on `data` is zero, and returns the mean squared error.
double fit_offset(kernels::Backend& backend, const Dataset& data, FittedNetwork& fitted);

inline kernels::Array upload(kernels::Backend& backend, const Matrix& matrix) {
  return {backend, matrix.rows(), matrix.cols(), matrix.values()};
}

}  // namespace sobbo::engine
