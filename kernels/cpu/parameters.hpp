// A network's parameters, packed for the products.
#pragma once

#include <vector>

#include "kernels/cpu/machine.hpp"

namespace sobbo::kernels::cpu {

/// The gradient and Adam's state are packed like the weights, so Adam is one pass over flat
/// memory. A transposed copy of the weights serves the backward passes.
class Parameters {
 public:
  Parameters(const Isa& isa, const Shape& shape);

  void reset(std::span<const double> weights);
  void read(Part part, std::span<double> values) const;
  /// Leaves the transposed weights as they are.
  void write(Part part, std::span<const double> values);

  /// Queues a tile's part in a layer's gradient. Its memory must last until the next of the three
  /// calls below.
  void queue(size_t layer, const Term& term) { queued_[layer].push_back(term); }
  void drop_queued();
  /// Adds what is queued to the stored gradient.
  void store_queued(Machine& machine);
  /// Makes Adam's update number `step`, counted from 1, from the stored and the queued gradient.
  void update(Machine& machine, const Adam& adam, double step);

  /// (fan_in + 1) x fan_out, the bias last.
  [[nodiscard]] Panels weights(size_t layer) const { return layer_of(weights_, layer); }
  /// fan_out x fan_in
  [[nodiscard]] Panels transposed(size_t layer) const {
    return {transposed_.data() + transposed_offsets_[layer], transposed_rows(layer) * isa_.panel};
  }

 private:
  /// One panel of one layer: the unit of work of the weight gradient and of Adam.
  struct Slab {
    size_t layer;
    size_t index;
    size_t offset;  ///< floats from the start of any packed array
  };

  /// The kernels write four rows at a time.
  [[nodiscard]] size_t transposed_rows(size_t layer) const {
    return round_up(fan_out(shape_, layer), 4);
  }
  [[nodiscard]] Panels layer_of(const Floats& array, size_t layer) const {
    return {array.data() + offsets_[layer], (fan_in(shape_, layer) + 1) * isa_.panel};
  }
  [[nodiscard]] const Floats& array_of(Part part) const;
  /// Calls `visit(index, element)` for each parameter of `array`, with its index outside.
  template <class Visit>
  void for_parameters(const Floats& array, Visit visit) const;
  /// Calls `use(slab, sum)` for each slab, with its part of the queue, and empties the queue.
  template <class Use>
  void spend_queued(Machine& machine, size_t more_work, Use use);

  const Isa& isa_;
  Shape shape_;
  size_t floats_ = 0;
  std::vector<size_t> offsets_, transposed_offsets_;
  std::vector<Slab> slabs_;
  std::vector<std::vector<Term>> queued_;
  bool stored_ = false;  ///< whether `gradient_` holds anything but zeros
  Floats weights_, transposed_, gradient_, mean_, square_, average_;
};

}  // namespace sobbo::kernels::cpu
