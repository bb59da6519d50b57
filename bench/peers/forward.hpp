// The forward pass, layer by layer, on other libraries.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "kernels/cpu/isa.hpp"

namespace sobbo::bench {

using std::size_t;

struct ForwardJob {
  kernels::Shape shape;
  size_t rows = 0;
  size_t threads = 0;
  std::vector<float> weights;  ///< laid out as `kernels::layer_offset` says
  std::vector<float> inputs;
};

/// Runs the pass and returns its outputs. The job must outlive it.
using ForwardPass = std::function<std::span<const float>()>;

// Both take `chunk` rows through all the layers at a time. It divides the job's rows.

/// Weights packed ahead, with the bias and the activation fused into each product.
ForwardPass onednn_pass(ForwardJob& job, size_t chunk);
std::string onednn_version();

/// OpenBLAS has no activation, so it borrows that of `isa`.
ForwardPass openblas_pass(const ForwardJob& job, size_t chunk, const kernels::cpu::Isa& isa);
std::string openblas_version();

}  // namespace sobbo::bench
