// Triangular solves and the Cholesky factor, on packed strips. Both are left-looking: a tile takes
// off its product with all earlier columns, and is then solved in the registers.
#pragma once

#include "kernels/cpu/simd/dense_tile.hpp"

namespace sobbo::kernels::cpu {

/// Solves the columns of `strip` from `col` on, against the right strip of a packed triangle that
/// has its diagonal there. The earlier columns count from `first`.
template <class D>
void solve_tile(double* strip, const double* triangle, size_t first, size_t col) {
  constexpr size_t vectors = D::tile_vectors;
  double* const own = strip + col * tile_rows_of<D>;
  const double* corner = triangle + col * D::tile_cols;
  Tile<D> tile(strip, triangle, first, col);
  tile.subtract_from(own);
  SOBBO_UNROLL
  for (size_t c = 0; c < D::tile_cols; ++c, corner += D::tile_cols) {
    SOBBO_UNROLL
    for (size_t v = 0; v < vectors; ++v)
      tile.sums[c * vectors + v] = tile.sums[c * vectors + v] * D::splat(corner[c]);
    SOBBO_UNROLL
    for (size_t i = (c + 1) * vectors; i < Tile<D>::count; ++i) {
      tile.sums[i] =
          fma(D::splat(corner[i / vectors]), tile.sums[c * vectors + i % vectors], tile.sums[i]);
    }
  }
  tile.store(own);
}

/// Puts a tile's triangle in the form that `solve_tile` reads: the diagonal inverted, the rest
/// negated, and zeros beyond `size` columns.
template <class D>
SOBBO_INLINE void prepare_corner(double* corner, size_t size) {
  for (size_t c = 0; c < D::tile_cols; ++c, corner += D::tile_cols) {
    corner[c] = c < size ? 1 / corner[c] : 0;
    for (size_t r = c + 1; r < D::tile_cols; ++r) corner[r] = r < size ? -corner[r] : 0;
  }
}

template <class D>
void pack_triangle(const ConstView& lower, Strips target) {
  for (size_t row = 0; row < lower.rows; row += D::tile_cols) {
    double* const strip = target.data + row * target.depth;
    const size_t size = least<D>(D::tile_cols, lower.rows - row);
    pack_strip<D, D::tile_cols>(lower, nullptr, row, 0, row + size, strip);
    prepare_corner<D>(strip + row * D::tile_cols, size);
  }
}

/// The inverse of `pack_strip`.
template <class D>
SOBBO_INLINE void unpack_strip(const double* strip, size_t row, size_t first, size_t end,
                               const View& target) {
  constexpr size_t height = tile_rows_of<D>;
  const size_t rows = least<D>(height, target.rows - row);
  for (size_t k = first; k < end; ++k) {
    if (rows == height && target.row_step == 1) {
      SOBBO_UNROLL
      for (size_t i = 0; i < height; i += D::lanes)
        D::load(strip + k * height + i).store(place<D>(target, row + i, k));
    } else {
      for (size_t i = 0; i < rows; ++i) *place<D>(target, row + i, k) = strip[k * height + i];
    }
  }
}

template <class D>
void solve(Strips triangle, const View& rows, std::ptrdiff_t zeros, double* strip) {
  constexpr size_t height = tile_rows_of<D>;
  const ConstView source{rows.data, rows.rows, rows.cols, rows.row_step, rows.col_step};
  for (size_t row = 0; row < rows.rows; row += height) {
    const std::ptrdiff_t own = zeros + static_cast<std::ptrdiff_t>(row);
    const size_t first = own > 0 ? static_cast<size_t>(own) / D::tile_cols * D::tile_cols : 0;
    pack_strip<D, height>(source, nullptr, row, first, rows.cols, strip);
    for (size_t col = first; col < rows.cols; col += D::tile_cols)
      solve_tile<D>(strip, triangle.data + col * triangle.depth, first, col);
    unpack_strip<D>(strip, row, first, rows.cols, rows);
  }
}

/// The textbook's Cholesky factor, of the first `size` columns of one tile.
template <class D>
SOBBO_INLINE bool factor_corner(double* corner, size_t size) {
  constexpr size_t step = D::tile_cols;
  constexpr double largest = 0x1p1023;
  for (size_t c = 0; c < size; ++c) {
    const double pivot = corner[c * step + c];
    const bool usable = pivot > 0 && pivot < largest;  // and so no NaN
    if (!usable) return false;
    double roots[D::lanes];
    sqrt(D::splat(pivot)).store(roots);
    const double inverse = 1 / roots[0];
    corner[c * step + c] = roots[0];
    for (size_t r = c + 1; r < size; ++r) corner[c * step + r] *= inverse;
    for (size_t k = c + 1; k < size; ++k) {
      for (size_t r = k; r < size; ++r)
        corner[k * step + r] -= corner[c * step + r] * corner[c * step + k];
    }
  }
  return true;
}

// Rows above the diagonal share strips with those below. They are worked on too, but feed no other.
template <class D>
bool cholesky(const View& matrix, Strips left, double* strip) {
  constexpr size_t height = tile_rows_of<D>;
  const size_t size = matrix.rows;
  const ConstView source{matrix.data, size, size, matrix.row_step, matrix.col_step};
  const auto strip_at = [&](size_t row) { return left.data + row / height * height * left.depth; };
  for (size_t row = 0; row < size; row += height)
    pack_strip<D, height>(source, nullptr, row, 0, least<D>(size, row + height), strip_at(row));
  for (size_t col = 0; col < size; col += D::tile_cols) {
    const size_t cols = least<D>(D::tile_cols, size - col);
    const double* own_rows[D::tile_cols];
    for (size_t r = 0; r < D::tile_cols; ++r) {
      const size_t row = col + least<D>(r, cols - 1);
      own_rows[r] = strip_at(row) + row % height;
    }
    const auto gather = [&](size_t first, size_t end) {
      for (size_t k = first; k < end; ++k) {
        SOBBO_UNROLL
        for (size_t r = 0; r < D::tile_cols; ++r)
          strip[k * D::tile_cols + r] = own_rows[r][k * height];
      }
    };
    gather(0, col);
    const size_t top = col / height * height;
    for (size_t row = top; row < col + cols; row += height) {
      Tile<D> tile(strip_at(row), strip, 0, col);
      tile.subtract_from(strip_at(row) + col * height);
      tile.store(strip_at(row) + col * height);
    }
    gather(col, col + cols);
    if (!factor_corner<D>(strip + col * D::tile_cols, cols)) return false;
    prepare_corner<D>(strip + col * D::tile_cols, cols);
    for (size_t row = top; row < size; row += height)
      solve_tile<D>(strip_at(row), strip, row < col + cols ? col : 0, col);
  }
  for (size_t row = 0; row < size; row += height)
    unpack_strip<D>(strip_at(row), row, 0, least<D>(size, row + height), matrix);
  return true;
}

}  // namespace sobbo::kernels::cpu
