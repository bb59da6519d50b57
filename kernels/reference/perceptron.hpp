// One row through a perceptron, with its derivative along one direction.
#pragma once

#include <span>
#include <vector>

#include "kernels/types.hpp"

namespace sobbo::kernels::reference {

using Vector = std::vector<double>;

/// Values, and their derivatives along the direction.
struct Dual {
  Vector value;
  Vector tangent;
};

/// What goes into each layer, and what comes out of it before the activation.
struct Pass {
  std::vector<Dual> in;
  std::vector<Dual> out;
};

Pass forward(const Shape& shape, std::span<const double> weights, Dual input);

/// Takes a loss's gradient at the output, adds the weights' to `gradient`, and returns the input's.
Dual backward(const Shape& shape, std::span<const double> weights, const Pass& pass, Dual seed,
              std::span<double> gradient);

}  // namespace sobbo::kernels::reference
