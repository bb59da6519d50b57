// Products in 16-bit integers, over a vector type W of 32-bit words.
//
// A word holds two numbers: lane i of two neighbouring vectors of a row. `fma` on words adds both
// of their products to a 32-bit sum, so the blocks of products.hpp do a layer in half the steps.
// Each row of the input and each column of the weights has a scale of its own, which passes on a
// NaN.
#pragma once

#include "kernels/cpu/simd/elementwise.hpp"
#include "kernels/cpu/simd/products.hpp"

namespace sobbo::kernels::cpu {

/// No scale is smaller, so that its inverse is finite.
inline constexpr float least_magnitude = 1e-30F;

template <class W>
SOBBO_INLINE size_t words_in(size_t numbers) {
  return (numbers + 2 * W::lanes - 1) / (2 * W::lanes) * W::lanes;
}

/// Rounds both to whole numbers, which then sit in the low bits of the sums.
template <class W>
SOBBO_INLINE W round_to_word(W low, W high, W scale) {
  const W shift = W::splat(rounding_shift);
  return join_halves(W::scale_add(low, scale, shift), W::scale_add(high, scale, shift));
}

template <class W>
void round_weights(Panels weights, size_t inner, size_t cols, float levels, Panels words) {
  constexpr size_t panel = panel_of<W>;
  for (size_t col = 0; col < cols; col += W::lanes) {
    const float* const in = column<W>(weights, col);
    float* const out = column<W>(words, col);
    const auto row = [=](size_t k) { return k < inner ? W::load(in + k * panel) : W::splat(0); };
    W largest = W::splat(least_magnitude);
    for (size_t k = 0; k < inner; ++k) largest = larger_magnitude(largest, row(k));
    const W scale = W::splat(levels) / largest;
    for (size_t word = 0; word < words_in<W>(inner); ++word) {
      const size_t k = 2 * word - word % W::lanes;
      round_to_word(row(k), row(k + W::lanes), scale).store(out + word * panel);
    }
    (largest / W::splat(levels)).store(out + words_in<W>(inner) * panel);
  }
}

/// Returns the size of one level.
template <class W>
SOBBO_INLINE float round_row(Panels in, size_t inner, float levels, Panels words) {
  const auto at = [=](size_t k) { return k < inner ? W::load(column<W>(in, k)) : W::splat(0); };
  W magnitudes = W::splat(least_magnitude);
  for (size_t k = 0; k < inner; k += W::lanes) magnitudes = larger_magnitude(magnitudes, at(k));
  const float largest = largest_lane(magnitudes);
  const W scale = W::splat(levels / largest);
  for (size_t k = 0; k < inner; k += 2 * W::lanes)
    round_to_word(at(k), at(k + W::lanes), scale).store(column<W>(words, k / 2));
  return largest / levels;
}

template <class W>
void multiply_words(const Product& p, const WordProduct& with) {
  constexpr size_t panel = panel_of<W>;
  for (size_t row = 0; row < p.rows; ++row) {
    with.scales[row] = round_row<W>({p.in.data + row * panel, p.in.stride}, p.inner, with.levels,
                                    {with.in.data + row * panel, with.in.stride});
  }
  const Product whole{with.in, with.weights, p.out, p.rows, words_in<W>(p.inner), p.cols, false};
  for (size_t first = 0; first < p.cols; first += panel) {
    const float* const weights = column<W>(with.weights, first);
    float* const out = column<W>(p.out, first);
    multiply_panel<W>(whole, 0, p.cols - first, weights, zero_row<W>, out);
    for (size_t col = 0; col < least<W>(panel, p.cols - first); col += W::lanes) {
      const W scale = W::load(weights + whole.inner * panel + col);
      const W bias = W::load(column<W>(p.weights, first) + p.inner * panel + col);
      for (size_t row = 0; row < p.rows; ++row) {
        float* const sum = out + row * panel + col;
        W::scale_add(to_float(W::load(sum)), scale * W::splat(with.scales[row]), bias).store(sum);
      }
      with.activate(with.activation, out + col, p.rows, panel);
    }
  }
}

}  // namespace sobbo::kernels::cpu
