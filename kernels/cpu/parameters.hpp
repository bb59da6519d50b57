// A network's parameters, packed for the products.
#pragma once

#include <vector>

#include "kernels/cpu/machine.hpp"

namespace sobbo::kernels::cpu {

/// The gradient and Adam's state are packed like the weights, so Adam is one pass over flat
/// memory. A transposed copy of the weights serves the backward passes.
class Parameters {
 public:
  /// One panel of one layer: the unit of work of the weight gradient and of Adam.
  struct Slab {
    size_t layer;
    size_t first_col;
    size_t cols;
    size_t offset;  ///< floats from the start of any packed array
  };

  Parameters(const Isa& isa, const Shape& shape);

  void reset(std::span<const double> weights);
  void read(Part part, std::span<double> values) const;
  /// Makes Adam's update number `step`, counted from 1.
  void update(Machine& machine, const Adam& adam, double step);

  /// (fan_in + 1) x fan_out, the bias last.
  [[nodiscard]] Panels weights(size_t layer) const { return layer_of(weights_, layer); }
  /// fan_out x fan_in
  [[nodiscard]] Panels transposed(size_t layer) const {
    return {transposed_.data() + transposed_offsets_[layer], fan_out(shape_, layer) * isa_.panel};
  }
  [[nodiscard]] float* gradient(const Slab& slab) const { return gradient_.data() + slab.offset; }
  [[nodiscard]] const std::vector<Slab>& slabs() const { return slabs_; }

 private:
  [[nodiscard]] Panels layer_of(const Floats& array, size_t layer) const {
    return {array.data() + offsets_[layer], (fan_in(shape_, layer) + 1) * isa_.panel};
  }
  /// Calls `visit(index, element)` for each parameter of `array`, with its index outside.
  template <class Visit>
  void for_parameters(const Floats& array, Visit visit) const;
  void transpose(const Slab& slab);

  const Isa& isa_;
  Shape shape_;
  size_t floats_ = 0;
  std::vector<size_t> offsets_, transposed_offsets_;
  std::vector<Slab> slabs_;
  Floats weights_, transposed_, gradient_, mean_, square_, average_;
};

}  // namespace sobbo::kernels::cpu
