// Random paths, drawn and evaluated straight into a tile.
#pragma once

#include "kernels/cpu/machine.hpp"

namespace sobbo::kernels::cpu {

/// The quadrature tables, packed once for all tasks.
struct Tables {
  Panels position;
  Panels stride;
};

/// They lie in `Machine::shared`.
Tables pack_tables(Machine& machine, const Paths& paths);

/// One path at a time. Its coefficients are packed like a layer's weights, so evaluating the
/// polynomials at the nodes is the same product that runs the network.
class Curve {
 public:
  static size_t floats(const Isa& isa, const Paths& paths);
  /// Takes its buffers off the front of `memory`.
  Curve(const Isa& isa, const Paths& paths, const Tables& tables, float*& memory);

  /// Path p of pair q is item q * `Paths::count` + p.
  void draw(size_t item);

  /// Writes nodes [first, first + count) and their dr to the top rows of two matrices.
  void evaluate(size_t first, size_t count, Panels nodes, Panels strides) const;

 private:
  void draw_normals(size_t item);

  const Isa& isa_;
  const Paths& paths_;
  Tables tables_;
  Panels coefficients_;
  size_t pairs_;
  float* draws_;
};

}  // namespace sobbo::kernels::cpu
