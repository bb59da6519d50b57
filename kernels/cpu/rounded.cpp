#include "kernels/cpu/rounded.hpp"

#include <cmath>
#include <limits>

namespace sobbo::kernels::cpu {
namespace {

/// In a narrower network, rounding a row costs as much as its product saves. A wider one would be
/// left with too few levels.
constexpr size_t narrowest = 96;
constexpr size_t widest = 2048;
constexpr size_t fewest_rows = 128;

size_t words_in_row(const Layers& layers) {
  return round_up(layers.shape.width, 2 * layers.isa.lanes) / 2;
}

/// The words, and then a row of scales.
size_t layer_floats(const Layers& layers) {
  return Packing(layers.isa).floats(words_in_row(layers) + 1, layers.shape.width);
}

/// The most for which no sum can overflow.
float levels(const Shape& shape) {
  return static_cast<float>(std::floor(
      std::sqrt(std::numeric_limits<std::int32_t>::max() / static_cast<double>(shape.width))));
}

}  // namespace

bool RoundedWeights::suits(const Isa& isa, const Shape& shape) {
  return isa.words != nullptr && shape.depth >= 2 && shape.width >= narrowest &&
         shape.width <= widest;
}

Layers RoundedWeights::layers_for(const Layers& exact, size_t rows) {
  const Shape& shape = exact.shape;
  if (!suits(exact.isa, shape) || rows < fewest_rows) return exact;
  memory_.reserve((shape.depth - 1) * layer_floats(exact));
  for (size_t layer = 1; layer < shape.depth; ++layer) {
    exact.isa.words->round_weights(exact.parameters.weights(layer), shape.width, shape.width,
                                   levels(shape), weights(exact, layer));
  }
  return {exact.isa, shape, exact.parameters, this};
}

Panels RoundedWeights::weights(const Layers& layers, size_t layer) const {
  return {memory_.data() + (layer - 1) * layer_floats(layers),
          (words_in_row(layers) + 1) * layers.isa.panel};
}

size_t RoundedWeights::floats(const Layers& layers, size_t capacity) {
  return Packing(layers.isa).floats(capacity, words_in_row(layers)) +
         round_up(capacity, layers.isa.panel);
}

void RoundedWeights::multiply_activate(const Layers& layers, size_t layer, const Product& product,
                                       float* scratch) const {
  const Panels in = Packing(layers.isa).take(scratch, product.rows, words_in_row(layers));
  layers.isa.words->multiply(product, {in, weights(layers, layer), scratch, levels(layers.shape),
                                       layers.shape.activation, layers.isa.activate_in_place});
}

}  // namespace sobbo::kernels::cpu
