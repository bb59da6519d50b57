// One tile of rows through all the layers, without leaving the cache.
#pragma once

#include "kernels/cpu/parameters.hpp"

namespace sobbo::kernels::cpu {

class RoundedWeights;

/// What a tile needs to know of its network.
struct Layers {
  const Isa& isa;
  const Shape& shape;
  const Parameters& parameters;
  const RoundedWeights* rounded = nullptr;  ///< if set, an `InferenceTile` runs on these
};

/// A forward pass that keeps nothing: the layers write to two buffers in turn.
class InferenceTile {
 public:
  static size_t floats(const Layers& layers, size_t capacity);
  /// Takes its buffers off the front of `memory`.
  InferenceTile(const Layers& layers, size_t capacity, float*& memory);

  [[nodiscard]] Panels input() const { return first_; }
  /// Returns the outputs. The input is lost.
  [[nodiscard]] Panels forward(size_t rows) const;

 private:
  Layers layers_;
  Panels first_;
  Panels second_;
  float* spare_;  ///< for rounded inputs, or else for `Product::sparse`
};

/// A forward pass that keeps what the backward pass needs. Each of its groups is a row of values
/// followed by `tangents` rows of derivatives, so Jacobians use the same products as values.
class TracedTile {
 public:
  static size_t floats(const Layers& layers, size_t capacity, size_t tangents);
  /// The scratch memory that `backward` needs.
  static size_t backward_floats(const Layers& layers, size_t capacity, size_t tangents);

  TracedTile(const Layers& layers, size_t capacity, size_t tangents, float* memory)
      : layers_(layers), rows_(capacity * (1 + tangents)), tangents_(tangents), memory_(memory) {}

  [[nodiscard]] Panels input(size_t layer) const;
  /// After `backward`, the gradient of a layer's sums. The last layer's holds the outputs after
  /// `forward`, and the caller replaces them with their gradient.
  [[nodiscard]] Panels delta(size_t layer) const;

  /// With tangents, the value rows of the outputs lack the last bias.
  void forward(size_t groups) const;
  void backward(size_t groups, float* scratch) const;
  /// After `backward`: the gradient of the first `cols` inputs, in `scratch`.
  Panels input_gradient(size_t groups, size_t cols, float* scratch) const;

 private:
  Panels multiply_back(size_t layer, size_t groups, size_t cols, float* scratch) const;

  Layers layers_;
  size_t rows_;
  size_t tangents_;
  float* memory_;
};

}  // namespace sobbo::kernels::cpu
