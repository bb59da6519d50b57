// The innermost routines, built once for each instruction set and chosen at run time.
//
// Every matrix here is packed in panels: columns [p * panel, (p + 1) * panel) of all rows lie
// together, row after row. Weights and activations share this layout, so a layer's output is
// already packed for the next layer and for the weight gradient. Columns up to the next whole
// vector are computed too; the weights hold zeros there.
#pragma once

#include "kernels/cpu/dense_isa.hpp"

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
  /// If not null, room for `rows` x `inner` / 2 numbers, and a hint that `in` is the output of
  /// ReLU. Columns that are zero in neighbouring rows are then skipped.
  std::uint32_t* sparse = nullptr;
};

/// `count` groups of 1 + `tangents` rows: a value, then its derivatives along some axes.
struct Groups {
  size_t count;
  size_t tangents;
  size_t cols;
};

/// One tile's part in a layer's weight gradient: in^T x delta, and for the bias the sum of the
/// value rows of `delta`.
struct Term {
  Panels in;
  Panels delta;
  size_t groups;
  size_t tangents;
};

/// The gradient of one panel of a layer's weights: its terms, added in order.
struct PanelSum {
  const Term* terms;
  size_t count;
  size_t index;  ///< of the panel
  size_t inner;
  size_t cols;
};

/// One Adam update, with the step's bias corrections folded in.
struct AdamPass {
  float* weights;
  float* gradient;  ///< null if it is all zeros
  float* mean;
  float* square;
  float* average;  ///< null if none is kept
  float beta1, beta2, rate, epsilon, keep, blend;
  float rest1, rest2;  ///< 1 - beta, rounded from double
};

/// What a `Product` needs to run on 16-bit integers, two to a word.
struct WordProduct {
  Panels in;       ///< room for the input's words
  Panels weights;  ///< from `WordIsa::round_weights`
  float* scales;   ///< room for one number a row
  float levels;    ///< the largest magnitude of a rounded number
  Activation activation;
  void (*activate)(Activation activation, float* values, size_t count, size_t step);
};

struct WordIsa {
  void (*round_weights)(Panels weights, size_t inner, size_t cols, float levels, Panels words);
  /// With the bias and the activation.
  void (*multiply)(const Product& product, const WordProduct& with);
};

struct Isa {
  const char* name;
  size_t lanes;       ///< floats in a vector
  size_t panel;       ///< columns in a panel
  size_t block_rows;  ///< rows of a register block

  void (*multiply)(const Product& product);
  void (*multiply_activate)(const Product& product, Activation activation);
  /// For `count` vectors that lie `step` floats apart.
  void (*activate_in_place)(Activation activation, float* values, size_t count, size_t step);

  /// Adds `bias` (one row) to the values in `sums`, and activates them and their tangents into
  /// `out`. `sums` is left holding what `activate_backward` needs.
  void (*activate)(Activation activation, const Groups& groups, Panels bias, Panels sums,
                   Panels out);
  /// Overwrites `sums` with the gradient before the activation, given the `gradient` after it.
  void (*activate_backward)(const Groups& groups, Panels gradient, Panels sums);

  void (*weight_gradient)(const PanelSum& sum, float* gradient);

  /// Updates the panel at `offset` by its stored gradient plus `sum`, and clears the former. The
  /// new weights also go to the top rows of `transposed`.
  void (*descend)(const PanelSum& sum, const AdamPass& pass, size_t offset, Panels transposed);

  /// Turns `count` (a multiple of `lanes`) pairs of uniforms into normals of deviation `spread`.
  void (*box_muller)(float* first, float* second, size_t count, float spread);

  /// Runs `rounds` x `peak_chains` independent vector multiply-adds, to measure the peak.
  float (*spin)(size_t rounds, float start);
  size_t peak_chains;

  DenseIsa dense;
  const WordIsa* words = nullptr;  ///< if the CPU has VNNI
};

extern const WordIsa avx512_words;

extern const Isa avx512_isa;
extern const Isa avx2_isa;
extern const Isa neon_isa;
extern const Isa portable_isa;

}  // namespace sobbo::kernels::cpu
