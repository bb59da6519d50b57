#include "kernels/cpu/tiles.hpp"

#include <utility>

#include "kernels/cpu/rounded.hpp"

namespace sobbo::kernels::cpu {
namespace {

size_t widest(const Shape& shape) { return std::max({shape.inputs, shape.width, shape.outputs}); }

/// In a narrower network, finding ReLU's zeros costs as much as skipping them saves.
bool skips_zeros(const Shape& shape) {
  return shape.activation == Activation::relu && shape.width >= 96;
}

size_t spare_floats(const Layers& layers, size_t capacity) {
  if (layers.rounded != nullptr) return RoundedWeights::floats(layers, capacity);
  return skips_zeros(layers.shape) ? Packing(layers.isa).floats(capacity, layers.shape.width) / 2
                                   : 0;
}

}  // namespace

size_t InferenceTile::floats(const Layers& layers, size_t capacity) {
  return 2 * Packing(layers.isa).floats(capacity, widest(layers.shape)) +
         spare_floats(layers, capacity);
}

InferenceTile::InferenceTile(const Layers& layers, size_t capacity, float*& memory)
    : layers_(layers),
      first_(Packing(layers.isa).take(memory, capacity, widest(layers.shape))),
      second_(Packing(layers.isa).take(memory, capacity, widest(layers.shape))),
      spare_(memory) {
  memory += spare_floats(layers, capacity);
}

Panels InferenceTile::forward(size_t rows) const {
  const auto& [isa, shape, parameters, rounded] = layers_;
  Panels in = first_;
  Panels out = second_;
  for (size_t layer = 0; layer <= shape.depth; ++layer) {
    const bool inner = layer > 0 && layer < shape.depth;
    const Product product{
        in,
        parameters.weights(layer),
        out,
        rows,
        fan_in(shape, layer),
        fan_out(shape, layer),
        true,
        inner && skips_zeros(shape) ? reinterpret_cast<std::uint32_t*>(spare_) : nullptr};
    if (inner && rounded != nullptr) {
      rounded->multiply_activate(layers_, layer, product, spare_);
    } else if (layer < shape.depth) {
      isa.multiply_activate(product, shape.activation);
    } else {
      isa.multiply(product);
    }
    std::swap(in, out);
  }
  return in;
}

// The memory holds input(0), delta(0), input(1), ..., input(depth), delta(depth).
size_t TracedTile::floats(const Layers& layers, size_t capacity, size_t tangents) {
  const Packing packing(layers.isa);
  const Shape& shape = layers.shape;
  const size_t rows = capacity * (1 + tangents);
  return packing.floats(rows, shape.inputs) + 2 * shape.depth * packing.floats(rows, shape.width) +
         packing.floats(rows, shape.outputs);
}

size_t TracedTile::backward_floats(const Layers& layers, size_t capacity, size_t tangents) {
  return Packing(layers.isa).floats(capacity * (1 + tangents), widest(layers.shape));
}

Panels TracedTile::input(size_t layer) const {
  if (layer == 0) return {memory_, rows_ * layers_.isa.panel};
  const Panels below = delta(layer - 1);
  return {below.data + Packing(layers_.isa).floats(rows_, layers_.shape.width), below.stride};
}

Panels TracedTile::delta(size_t layer) const {
  const Packing packing(layers_.isa);
  const size_t offset = packing.floats(rows_, layers_.shape.inputs) +
                        2 * layer * packing.floats(rows_, layers_.shape.width);
  return {memory_ + offset, rows_ * layers_.isa.panel};
}

void TracedTile::forward(size_t groups) const {
  const auto& [isa, shape, parameters, rounded] = layers_;
  for (size_t layer = 0; layer <= shape.depth; ++layer) {
    const bool last = layer == shape.depth;
    const size_t ins = fan_in(shape, layer);
    const Panels weights = parameters.weights(layer);
    isa.multiply({input(layer), weights, delta(layer), groups * (1 + tangents_), ins,
                  fan_out(shape, layer), last && tangents_ == 0});
    if (last) break;
    isa.activate(shape.activation, {groups, tangents_, shape.width},
                 Packing(isa).from_row(weights, ins), delta(layer), input(layer + 1));
  }
}

Panels TracedTile::multiply_back(size_t layer, size_t groups, size_t cols, float* scratch) const {
  const Panels out = Packing(layers_.isa).take(scratch, rows_, cols);
  layers_.isa.multiply({delta(layer), layers_.parameters.transposed(layer), out,
                        groups * (1 + tangents_), fan_out(layers_.shape, layer), cols, false});
  return out;
}

void TracedTile::backward(size_t groups, float* scratch) const {
  const size_t width = layers_.shape.width;
  for (size_t layer = layers_.shape.depth; layer > 0; --layer) {
    layers_.isa.activate_backward({groups, tangents_, width},
                                  multiply_back(layer, groups, width, scratch), delta(layer - 1));
  }
}

Panels TracedTile::input_gradient(size_t groups, size_t cols, float* scratch) const {
  return multiply_back(0, groups, cols, scratch);
}

}  // namespace sobbo::kernels::cpu
