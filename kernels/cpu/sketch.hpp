// A narrow network that imitates a wide one along this step's paths.
#pragma once

#include "kernels/cpu/tiles.hpp"

namespace sobbo::kernels::cpu {

/// With few inputs, the units of a wide layer are nearly linear combinations of a few of them. The
/// sketch keeps each hidden layer's first units, and refits the weights that leave them by least
/// squares, so that they stand in for the rest.
class Sketch {
 public:
  static constexpr size_t width = 128;
  /// The nodes that the wide network runs on for a fit.
  static constexpr size_t samples = 768;

  static Shape shape_for(Shape wide) {
    wide.width = width;
    return wide;
  }

  Sketch(const Isa& isa, const Shape& wide);

  /// A fit that fails leaves weights that are NaN.
  void fit(Machine& machine, const Layers& wide, const Paths& paths);

  [[nodiscard]] Layers layers() const { return {isa_, shape_, parameters_}; }

 private:
  /// The least-squares problem of one layer after the first.
  struct Problem {
    Panels units;    ///< samples x width: the kept inputs
    Panels sums;     ///< samples x outputs: what all inputs give the kept outputs, without the bias
    Panels gram;     ///< (width + 1) x width: [units, 1]^T units
    Panels moments;  ///< (width + 1) x outputs: [units, 1]^T sums
    std::vector<double> workspace;
  };

  void sample(Machine& machine, const Layers& wide, const Paths& paths);
  void sum_products(Machine& machine);
  void solve(const Layers& wide, size_t layer);

  const Isa& isa_;
  Shape shape_;
  Parameters parameters_;
  Floats memory_;
  std::vector<Problem> problems_;  ///< of layers 1 to depth
};

}  // namespace sobbo::kernels::cpu
