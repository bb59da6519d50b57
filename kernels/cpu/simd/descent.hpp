// The weight gradient and Adam, a square of panel x panel weights at a time.
#pragma once

#include "kernels/cpu/simd/block.hpp"

namespace sobbo::kernels::cpu {

/// Weight rows [row, row + Rows) of the sum, on top of those at `start`.
template <class V, size_t Rows, size_t Vectors>
void gradient_block(const PanelSum& sum, size_t row, const float* start, size_t start_step,
                    float* out) {
  constexpr size_t panel = panel_of<V>;
  Block<V, Rows, Vectors> block(start, start_step);
  for (const Term* term = sum.terms; term != sum.terms + sum.count; ++term) {
    const float* in = term->in.data + row / panel * term->in.stride + row % panel;
    const float* delta = term->delta.data + sum.index * term->delta.stride;
    const size_t end = term->groups * (1 + term->tangents) * panel;
    SOBBO_UNROLL_4
    for (size_t at = 0; at < end; at += panel) block.template add<1>(in + at, delta + at);
  }
  block.store(out);
}

/// The square of `rows` rows from `first`, on top of `start` if that is not null. Row `inner` is
/// the bias. `ahead(first, end)` is called before each block, with the floats that it covers.
template <class V, class Ahead>
SOBBO_INLINE void gradient_square(const PanelSum& sum, size_t first, size_t rows,
                                  const float* start, float* out, Ahead ahead) {
  constexpr size_t panel = panel_of<V>;
  const size_t step = start == nullptr ? 0 : panel;
  if (start == nullptr) start = zero_row<V>;
  const size_t weights = least<V>(rows, sum.inner - first);
  for_blocks<V>(0, weights, sum.cols, [&]<size_t Rows, size_t Vectors>(size_t i) {
    ahead(i * panel, (i + Rows) * panel);
    gradient_block<V, Rows, Vectors>(sum, first + i, start + i * step, step, out + i * panel);
  });
  for (size_t col = 0; weights < rows && col < sum.cols; col += V::lanes) {
    V bias = V::load(start + weights * step + col);
    for (const Term* term = sum.terms; term != sum.terms + sum.count; ++term) {
      const float* delta = term->delta.data + sum.index * term->delta.stride + col;
      for (size_t g = 0; g < term->groups; ++g)
        bias = bias + V::load(delta + g * (1 + term->tangents) * panel);
    }
    bias.store(out + weights * panel + col);
  }
}

template <class V>
void weight_gradient(const PanelSum& sum, float* gradient) {
  constexpr size_t panel = panel_of<V>;
  for (size_t first = 0; first <= sum.inner; first += panel, gradient += panel * panel)
    gradient_square<V>(sum, first, least<V>(panel, sum.inner + 1 - first), gradient, gradient,
                       [](size_t, size_t) {});
}

/// Updates the vector of parameters at `i`, and returns their new values.
template <class V>
SOBBO_INLINE V adam(const AdamPass& p, size_t i, V gradient) {
  const V mean = fma(V::splat(p.beta1), V::load(p.mean + i), V::splat(p.rest1) * gradient);
  const V square =
      fma(V::splat(p.beta2), V::load(p.square + i), V::splat(p.rest2) * gradient * gradient);
  const V weight = fma(V::splat(-p.rate), mean / (sqrt(square) + V::splat(p.epsilon)),
                       V::splat(p.keep) * V::load(p.weights + i));
  weight.store(p.weights + i);
  mean.store(p.mean + i);
  square.store(p.square + i);
  if (p.average != nullptr) {
    const V average = V::load(p.average + i);
    fma(V::splat(p.blend), weight - average, average).store(p.average + i);
  }
  if (p.gradient != nullptr) V::splat(0).store(p.gradient + i);
  return weight;
}

/// Columns [0, cols) of a square, rounded up to four, become rows of `target`.
template <class V>
SOBBO_INLINE void transpose_square(const float* square, size_t cols, float* target) {
  constexpr size_t panel = panel_of<V>;
  for (size_t col = 0; col < cols; col += 4) {
    SOBBO_UNROLL
    for (size_t row = 0; row < panel; row += V::lanes) {
      const auto quads = [=](size_t i) {
        return V::quads(square + (row + i) * panel + col, 4 * panel);
      };
      const V low02 = zip_low(quads(0), quads(2));
      const V low13 = zip_low(quads(1), quads(3));
      const V high02 = zip_high(quads(0), quads(2));
      const V high13 = zip_high(quads(1), quads(3));
      float* const out = target + col * panel + row;
      zip_low(low02, low13).store(out);
      zip_high(low02, low13).store(out + panel);
      zip_low(high02, high13).store(out + 2 * panel);
      zip_high(high02, high13).store(out + 3 * panel);
    }
  }
}

// A square's gradient never leaves L1: it is summed, spent and overwritten by the new weights,
// which are transposed from there.
template <class V>
void descend(const PanelSum& sum, const AdamPass& pass, size_t offset, Panels transposed) {
  constexpr size_t panel = panel_of<V>;
  const AdamPass p = pass;  // a local copy cannot alias the stores
  alignas(64) float square[panel * panel];
  for (size_t first = 0; first <= sum.inner; first += panel, offset += panel * panel) {
    const size_t rows = least<V>(panel, sum.inner + 1 - first);
    float* const target = transposed.data + first / panel * transposed.stride;
    const auto fetch = [&](size_t begin, size_t end) {
      for (size_t i = begin; i < end; i += line_floats) {
        SOBBO_PREFETCH(p.weights + offset + i);
        SOBBO_PREFETCH(p.mean + offset + i);
        SOBBO_PREFETCH(p.square + offset + i);
        SOBBO_PREFETCH(target + i);
      }
    };
    gradient_square<V>(sum, first, rows, p.gradient == nullptr ? nullptr : p.gradient + offset,
                       square, fetch);
    for (size_t col = 0; col < sum.cols; col += V::lanes) {
      for (size_t i = col; i < rows * panel; i += panel)
        adam(p, offset + i, V::load(square + i)).store(square + i);
    }
    if (first == sum.inner) break;
    for (size_t i = (sum.inner - first) * panel; i < panel * panel; i += V::lanes)
      V::splat(0).store(square + i);
    transpose_square<V>(square, sum.cols, target);
  }
}

}  // namespace sobbo::kernels::cpu
