// A layer's product with its weights.
#pragma once

#include "kernels/cpu/simd/sparse.hpp"

namespace sobbo::kernels::cpu {

/// A run of a block's columns in `in`, and the rows of one panel of weights that they meet.
struct Stretch {
  const float* weights;
  size_t inner;
  const float* start;  ///< the sums so far
  size_t start_step;
};

/// On its way it fetches one panel row at `next` for each panel of `in`.
template <class V, size_t Rows, size_t Vectors>
void multiply_block(Panels in, const Stretch& stretch, const float* next, float* out) {
  constexpr size_t panel = panel_of<V>;
  Block<V, Rows, Vectors> block(stretch.start, stretch.start_step);
  const float* scalars = in.data;
  const float* weights = stretch.weights;
  size_t inner = stretch.inner;
  for (; inner >= panel; inner -= panel, scalars += in.stride, next += panel) {
    SOBBO_UNROLL
    for (size_t line = 0; line < panel; line += line_floats) SOBBO_PREFETCH(next + line);
    SOBBO_UNROLL_4
    for (size_t k = 0; k < panel; ++k, weights += panel)
      block.template add<panel>(scalars + k, weights);
  }
  for (size_t k = 0; k < inner; ++k, weights += panel)
    block.template add<panel>(scalars + k, weights);
  block.store(out);
}

/// Rows from `first_row` on of one panel of the output. About 16 KiB of weights at a time stay in
/// L1 while they serve all the rows, and the blocks share out the fetching of the next.
template <class V>
SOBBO_INLINE void multiply_panel(const Product& p, size_t first_row, size_t cols,
                                 const float* weights, const float* start, float* out) {
  constexpr size_t panel = panel_of<V>;
  constexpr size_t most = (4096 / panel + panel - 1) / panel * panel;
  for (size_t k = 0; k < p.inner; k += most) {
    const size_t inner = least<V>(most, p.inner - k);
    float* const in = p.in.data + k / panel * p.in.stride;
    const float* next = weights + (k + inner) * panel;
    for_blocks<V>(first_row, p.rows, cols, [&]<size_t Rows, size_t Vectors>(size_t row) {
      float* const sums = out + row * panel;
      multiply_block<V, Rows, Vectors>(
          {in + row * panel, p.in.stride},
          {weights + k * panel, inner, k == 0 ? start : sums, k == 0 ? 0 : panel}, next, sums);
      next += inner / panel * panel;
    });
  }
}

/// `finish` sees each panel of the output while it is still in L1.
template <class V, class Finish>
SOBBO_INLINE void multiply_panels(const Product& p, Finish finish) {
  constexpr size_t panel = panel_of<V>;
  const size_t sparse_rows = p.sparse == nullptr ? 0 : list_live_columns<V>(p);
  for (size_t index = 0; index * panel < p.cols; ++index) {
    const size_t cols = p.cols - index * panel;
    const float* weights = p.weights.data + index * p.weights.stride;
    const float* start = p.bias ? weights + p.inner * panel : zero_row<V>;
    float* out = p.out.data + index * p.out.stride;
    if (sparse_rows > 0) multiply_live_columns<V>(p, sparse_rows, weights, start, out);
    multiply_panel<V>(p, sparse_rows, cols, weights, start, out);
    finish(out, cols);
  }
}

template <class V>
void multiply(const Product& product) {
  multiply_panels<V>(product, [](float*, size_t) {});
}

template <class V>
void activate_in_place(Activation activation, float* values, size_t count, size_t step) {
  with_activation(activation, [=](auto function) {
    for_bundles<V>(count, [=]<class B>(size_t first) {
      function.value(B::load(values + first * step, step)).store(values + first * step, step);
    });
  });
}

template <class V>
void multiply_activate(const Product& product, Activation activation) {
  multiply_panels<V>(product, [&](float* out, size_t cols) {
    if (cols + V::lanes > panel_of<V>)
      return activate_in_place<V>(activation, out, V::panel_vectors * product.rows, V::lanes);
    for (size_t col = 0; col < cols; col += V::lanes)
      activate_in_place<V>(activation, out + col, product.rows, panel_of<V>);
  });
}

}  // namespace sobbo::kernels::cpu
