// A network's weights between hidden layers, rounded to 16-bit integers, for ranking paths.
#pragma once

#include "kernels/cpu/tiles.hpp"

namespace sobbo::kernels::cpu {

inline size_t node_count(const Paths& paths) {
  return paths.from.rows * paths.count * paths.position.rows;
}

class RoundedWeights {
 public:
  /// About the error of a rounded number, relative to a typical one of its row or column.
  static constexpr double epsilon = 0x1p-10;

  static bool suits(const Isa& isa, const Shape& shape);

  /// Rounds the weights anew, and returns layers that use them. It returns `exact` if they do not
  /// suit, or if a pass over `rows` would not repay the rounding.
  Layers layers_for(const Layers& exact, size_t rows);

  /// The scratch memory of `multiply_activate`.
  static size_t floats(const Layers& layers, size_t capacity);
  /// `Isa::multiply_activate` for a layer between two hidden ones.
  void multiply_activate(const Layers& layers, size_t layer, const Product& product,
                         float* scratch) const;

 private:
  [[nodiscard]] Panels weights(const Layers& layers, size_t layer) const;

  Floats memory_;
};

}  // namespace sobbo::kernels::cpu
