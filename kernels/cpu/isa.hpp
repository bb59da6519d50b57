// The innermost routines, built once for each instruction set and chosen at run time.
//
// Every matrix here is packed in panels: columns [p * panel, (p + 1) * panel) of all rows lie
// together, row after row. Weights and activations share this layout, so a layer's output is
// already packed for the next layer and for the weight gradient. Columns up to the next whole
// vector are computed too; the weights hold zeros there.
#pragma once

#include "kernels/types.hpp"

namespace sobbo::kernels::cpu {

struct Panels {
  float* data;
  size_t stride;  ///< floats from one panel to the next
};

/// out = in x weights, for `rows` x `inner` times `inner` x `cols`.
struct Product {
  Panels in;
  Panels weights;
  Panels out;
  size_t rows;
  size_t inner;
  size_t cols;
  bool bias;  ///< also add row `inner` of the weights
};

/// `count` groups of 1 + `tangents` rows: a value, then its derivatives along some axes.
struct Groups {
  size_t count;
  size_t tangents;
  size_t cols;
};

/// One Adam update, with the step's bias corrections folded in.
struct AdamPass {
  float* weights;
  float* gradient;
  float* mean;
  float* square;
  float* average;
  float beta1, beta2, rate, epsilon, keep, blend;
  float rest1, rest2;  ///< 1 - beta, rounded from double
};

struct Isa {
  const char* name;
  size_t lanes;       ///< floats in a vector
  size_t panel;       ///< columns in a panel
  size_t block_rows;  ///< rows of a register block

  void (*multiply)(const Product& product);
  void (*multiply_activate)(const Product& product, Activation activation);

  /// Adds `bias` (one row) to the values in `sums`, and activates them and their tangents into
  /// `out`. `sums` is left holding what `activate_backward` needs.
  void (*activate)(Activation activation, const Groups& groups, Panels bias, Panels sums,
                   Panels out);
  /// Overwrites `sums` with the gradient before the activation, given the `gradient` after it.
  void (*activate_backward)(const Groups& groups, Panels gradient, Panels sums);

  /// Adds in^T x delta to one panel of a layer's `gradient`, and the value rows of `delta` to its
  /// bias row. `delta` is that panel too, with `groups.cols` columns.
  void (*weight_gradient)(const Groups& groups, Panels in, size_t inner, const float* delta,
                          float* gradient);

  /// Updates floats [first, first + count), both multiples of `lanes`.
  void (*adam)(const AdamPass& pass, size_t first, size_t count);

  /// Turns `count` (a multiple of `lanes`) pairs of uniforms into normals of deviation `spread`.
  void (*box_muller)(float* first, float* second, size_t count, float spread);

  /// Runs `rounds` x `peak_chains` independent vector multiply-adds, to measure the peak.
  float (*spin)(size_t rounds, float start);
  size_t peak_chains;
};

extern const Isa avx512_isa;
extern const Isa avx2_isa;
extern const Isa neon_isa;
extern const Isa portable_isa;

}  // namespace sobbo::kernels::cpu
