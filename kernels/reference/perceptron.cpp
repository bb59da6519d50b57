#include "kernels/reference/perceptron.hpp"

#include <cmath>
#include <utility>

namespace sobbo::kernels::reference {
namespace {

struct Response {
  double value;
  double slope;
  double curvature;
};

Response activate(Activation activation, double z) {
  if (activation == Activation::relu) return z <= 0 ? Response{0, 0, 0} : Response{z, 1, 0};
  const double s = 1 / (1 + std::exp(-z));
  return {z * s, s + z * s * (1 - s), s * (1 - s) * (2 + z * (1 - 2 * s))};
}

}  // namespace

Pass forward(const Shape& shape, std::span<const double> weights, Dual input) {
  Pass pass;
  for (size_t layer = 0; layer <= shape.depth; ++layer) {
    const size_t ins = fan_in(shape, layer);
    const size_t outs = fan_out(shape, layer);
    const auto w = weights.subspan(layer_offset(shape, layer));
    Dual z{Vector(outs), Vector(outs)};
    for (size_t i = 0; i < ins; ++i) {
      for (size_t o = 0; o < outs; ++o) {
        z.value[o] += input.value[i] * w[i * outs + o];
        z.tangent[o] += input.tangent[i] * w[i * outs + o];
      }
    }
    for (size_t o = 0; o < outs; ++o) z.value[o] += w[ins * outs + o];
    pass.in.push_back(input);
    pass.out.push_back(z);
    for (size_t o = 0; o < outs; ++o) {
      const Response response = activate(shape.activation, z.value[o]);
      z.value[o] = response.value;
      z.tangent[o] *= response.slope;
    }
    input = std::move(z);
  }
  return pass;
}

Dual backward(const Shape& shape, std::span<const double> weights, const Pass& pass, Dual seed,
              std::span<double> gradient) {
  for (size_t layer = shape.depth + 1; layer-- > 0;) {
    const size_t ins = fan_in(shape, layer);
    const size_t outs = fan_out(shape, layer);
    const auto w = weights.subspan(layer_offset(shape, layer));
    const auto dw = gradient.subspan(layer_offset(shape, layer));
    const Dual& input = pass.in[layer];
    const Dual& z = pass.out[layer];
    for (size_t o = 0; o < outs && layer < shape.depth; ++o) {
      const Response response = activate(shape.activation, z.value[o]);
      seed.value[o] =
          seed.value[o] * response.slope + seed.tangent[o] * z.tangent[o] * response.curvature;
      seed.tangent[o] *= response.slope;
    }
    Dual below{Vector(ins), Vector(ins)};
    for (size_t i = 0; i < ins; ++i) {
      for (size_t o = 0; o < outs; ++o) {
        dw[i * outs + o] += input.value[i] * seed.value[o] + input.tangent[i] * seed.tangent[o];
        below.value[i] += w[i * outs + o] * seed.value[o];
        below.tangent[i] += w[i * outs + o] * seed.tangent[o];
      }
    }
    for (size_t o = 0; o < outs; ++o) dw[ins * outs + o] += seed.value[o];
    seed = std::move(below);
  }
  return seed;
}

}  // namespace sobbo::kernels::reference
