// Packing, and the register tile of the dense algebra, over a vector type D of doubles.
#pragma once

#include "kernels/cpu/simd/block.hpp"

namespace sobbo::kernels::cpu {

template <class D>
inline constexpr size_t tile_rows_of = D::tile_vectors * D::lanes;

/// `Strided::address`, but not shared between instruction sets.
template <class D, class Real>
SOBBO_INLINE Real* place(const Strided<Real>& matrix, size_t row, size_t col) {
  return matrix.data + (static_cast<std::ptrdiff_t>(row) * matrix.row_step +
                        static_cast<std::ptrdiff_t>(col) * matrix.col_step);
}

/// Columns [first, end) of the strip that starts at `row`.
template <class D, size_t Height>
SOBBO_INLINE void pack_strip(const ConstView& source, const double* weights, size_t row,
                             size_t first, size_t end, double* __restrict strip) {
  const size_t rows = least<D>(Height, source.rows - row);
  const std::ptrdiff_t step = source.row_step;
  for (size_t k = first; k < end; ++k) {
    const double* __restrict in = place<D>(source, row, k);
    double* const out = strip + k * Height;
    const double weight = weights == nullptr ? 1 : weights[k];
    if (rows == Height && step == 1) {
      for (size_t i = 0; i < Height; ++i) out[i] = weight * in[i];
    } else if (rows == Height) {
      SOBBO_UNROLL
      for (size_t i = 0; i < Height; ++i)
        out[i] = weight * in[static_cast<std::ptrdiff_t>(i) * step];
    } else {
      SOBBO_UNROLL
      for (size_t i = 0; i < Height; ++i)
        out[i] = i < rows ? weight * in[static_cast<std::ptrdiff_t>(i) * step] : 0;
    }
  }
}

/// The source is read along its short step, a few lines at a time, which the prefetcher can follow.
template <class D, size_t Height>
void pack(const ConstView& source, const double* weights, Strips target) {
  const size_t together = source.row_step == 1 || source.row_step == -1 ? 8 : source.cols;
  for (size_t first = 0; first < source.cols; first += together) {
    const size_t end = least<D>(source.cols, first + together);
    for (size_t row = 0; row < source.rows; row += Height)
      pack_strip<D, Height>(source, weights, row, first, end, target.data + row * target.depth);
  }
}

/// Sums that stay in registers: `tile_cols` columns of `tile_vectors` vectors.
template <class D>
struct Tile {
  static constexpr size_t vectors = D::tile_vectors;
  static constexpr size_t count = vectors * D::tile_cols;
  D sums[count];

  /// The product of columns [first, end) of two strips.
  SOBBO_INLINE Tile(const double* left, const double* right, size_t first, size_t end) {
    SOBBO_UNROLL
    for (size_t i = 0; i < count; ++i) sums[i] = D::splat(0);
    left += first * tile_rows_of<D>;
    right += first * D::tile_cols;
    SOBBO_UNROLL_4
    for (size_t k = first; k < end; ++k, left += tile_rows_of<D>, right += D::tile_cols) {
      D loaded[vectors];
      SOBBO_UNROLL
      for (size_t v = 0; v < vectors; ++v) loaded[v] = D::load(left + v * D::lanes);
      SOBBO_UNROLL
      for (size_t c = 0; c < D::tile_cols; ++c) {
        const D scalar = D::splat(right[c]);
        SOBBO_UNROLL
        for (size_t v = 0; v < vectors; ++v)
          sums[c * vectors + v] = fma(scalar, loaded[v], sums[c * vectors + v]);
      }
    }
  }

  /// In the layout of a left strip.
  SOBBO_INLINE void store(double* target) const {
    SOBBO_UNROLL
    for (size_t i = 0; i < count; ++i) sums[i].store(target + i * D::lanes);
  }

  SOBBO_INLINE void subtract_from(const double* source) {
    SOBBO_UNROLL
    for (size_t i = 0; i < count; ++i) sums[i] = D::load(source + i * D::lanes) - sums[i];
  }
};

}  // namespace sobbo::kernels::cpu
