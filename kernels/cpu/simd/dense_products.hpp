// Products of packed strips, with or without a covariance's form, and products with a vector.
#pragma once

#include "kernels/cpu/simd/dense_tile.hpp"
#include "kernels/cpu/simd/forms.hpp"

namespace sobbo::kernels::cpu {

/// The common case: a whole tile of a plain product, straight from the registers.
template <class D>
void add_whole_tile(const double* left, const double* right, size_t first, size_t end, double scale,
                    double* target, std::ptrdiff_t step) {
  SOBBO_UNROLL
  for (size_t c = 0; c < D::tile_cols; ++c) {
    SOBBO_PREFETCH(target + static_cast<std::ptrdiff_t>(c) * step);
    SOBBO_PREFETCH(target + static_cast<std::ptrdiff_t>(c) * step + (tile_rows_of<D> - 1));
  }
  const Tile<D> tile(left, right, first, end);
  SOBBO_UNROLL
  for (size_t i = 0; i < Tile<D>::count; ++i) {
    double* const out = target + static_cast<std::ptrdiff_t>(i / D::tile_vectors) * step +
                        i % D::tile_vectors * D::lanes;
    fma(D::splat(scale), tile.sums[i], D::load(out)).store(out);
  }
}

template <class D>
void store_tile(const double* left, const double* right, size_t first, size_t end, double* target) {
  Tile<D>(left, right, first, end).store(target);
}

/// Any other tile, from its stored `sums`. It rounds as `add_whole_tile` does.
template <class D, class Function>
void finish_tile(const TileProduct& p, size_t row, size_t col, const double* sums, Function form) {
  constexpr size_t height = tile_rows_of<D>;
  const size_t rows = least<D>(height, p.target.rows - row);
  const size_t cols = least<D>(D::tile_cols, p.target.cols - col);
  const bool direct = rows == height && p.target.row_step == 1;
  for (size_t c = 0; c < cols; ++c, sums += height) {
    const D scale = D::splat(p.heights == nullptr ? p.scale : p.scale * p.heights[col + c]);
    const auto add_to = [&](double* out) {
      SOBBO_UNROLL
      for (size_t i = 0; i < height; i += D::lanes) {
        const D before = p.overwrite ? D::splat(0) : D::load(out + i);
        fma(scale, form(D::load(sums + i)).value, before).store(out + i);
      }
    };
    if (direct) {
      add_to(place<D>(p.target, row, col + c));
      continue;
    }
    double copy[height] = {};
    for (size_t i = 0; i < rows && !p.overwrite; ++i)
      copy[i] = *place<D>(p.target, row + i, col + c);
    add_to(copy);
    for (size_t i = 0; i < rows; ++i) *place<D>(p.target, row + i, col + c) = copy[i];
  }
}

/// A right strip stays in L1 while it meets all the left ones, which stay in L2.
template <class D>
void multiply_strips(const TileProduct& product) {
  constexpr size_t height = tile_rows_of<D>;
  const TileProduct p = product;  // a local copy cannot alias the stores
  const bool plain =
      p.form == Form::linear && p.heights == nullptr && !p.overwrite && p.target.row_step == 1;
  const size_t depth = p.left.depth;
  for (size_t col = 0; col < p.target.cols; col += D::tile_cols) {
    const double* right = p.right.data + col * depth;
    const size_t top = p.lower && col > p.diagonal ? (col - p.diagonal) / height * height : 0;
    for (size_t row = top; row < p.target.rows; row += height) {
      const double* left = p.left.data + row * depth;
      const std::ptrdiff_t zeros = p.first_nonzero + static_cast<std::ptrdiff_t>(row);
      const size_t first =
          p.upper_left && zeros > 0 ? least<D>(depth, static_cast<size_t>(zeros)) : 0;
      if (plain && row + height <= p.target.rows && col + D::tile_cols <= p.target.cols) {
        add_whole_tile<D>(left, right, first, depth, p.scale, place<D>(p.target, row, col),
                          p.target.col_step);
        continue;
      }
      alignas(64) double sums[height * D::tile_cols];
      store_tile<D>(left, right, first, depth, sums);
      with_form<D>(p.form, [&](auto form) { finish_tile<D>(p, row, col, sums, form); });
    }
  }
}

template <class D, class Function>
void weigh_strips(Function form, Strips left, Strips right, Strips factors, size_t rows,
                  double* values) {
  constexpr size_t height = tile_rows_of<D>;
  for (size_t row = 0; row < rows; row += height) {
    D totals[D::tile_vectors];
    SOBBO_UNROLL
    for (size_t v = 0; v < D::tile_vectors; ++v) totals[v] = D::load(values + row + v * D::lanes);
    for (size_t col = 0; col < factors.depth; col += D::tile_cols) {
      alignas(64) double sums[height * D::tile_cols];
      store_tile<D>(left.data + row * left.depth, right.data + col * left.depth, 0, left.depth,
                    sums);
      double* const own = factors.data + row * factors.depth + col * height;
      for (size_t c = 0; c < least<D>(D::tile_cols, factors.depth - col); ++c) {
        SOBBO_UNROLL
        for (size_t v = 0; v < D::tile_vectors; ++v) {
          const size_t i = c * height + v * D::lanes;
          const Sloped<D> at = form(D::load(sums + i));
          const D factor = D::load(own + i);
          totals[v] = fma(factor, at.value, totals[v]);
          (factor * at.slope).store(own + i);
        }
      }
    }
    SOBBO_UNROLL
    for (size_t v = 0; v < D::tile_vectors; ++v) totals[v].store(values + row + v * D::lanes);
  }
}

template <class D>
void weigh_by_slope(Form form, Strips left, Strips right, Strips factors, size_t rows,
                    double* values) {
  with_form<D>(
      form, [=](auto function) { weigh_strips<D>(function, left, right, factors, rows, values); });
}

/// `count` numbers, and then zeros.
template <class D>
SOBBO_INLINE D load_some(const double* source, size_t count) {
  if (count >= D::lanes) return D::load(source);
  double copy[D::lanes] = {};
  for (size_t i = 0; i < count; ++i) copy[i] = source[i];
  return D::load(copy);
}

/// The lanes run along the right points, which are read where they lie.
template <class D, class Function>
PointSums weigh_along(Function form, const PointTerm& term, double* factors) {
  D values = D::splat(0);
  D slopes = D::splat(0);
  for (size_t j = 0; j < term.right.rows; j += D::lanes) {
    D sum = D::splat(0);
    for (size_t k = 0; k < term.right.cols; ++k) {
      const D x = D::splat(term.point[k]);
      const D y = load_some<D>(place<D>(term.right, j, k), term.right.rows - j);
      sum = term.stationary ? fma(D::splat(term.weights[k] / -2) * (x - y), x - y, sum)
                            : fma(D::splat(term.weights[k]) * x, y, sum);
    }
    const Sloped<D> at = form(sum);
    const D factor = D::load(factors + j);
    values = fma(factor, at.value, values);
    slopes = fma(factor, at.slope, slopes);
    (factor * at.slope).store(factors + j);
  }
  double lanes[2][D::lanes];
  values.store(lanes[0]);
  slopes.store(lanes[1]);
  PointSums sums{0, 0};
  for (size_t i = 0; i < D::lanes; ++i) {
    sums.values += lanes[0][i];
    sums.slopes += lanes[1][i];
  }
  return sums;
}

template <class D>
PointSums weigh_for_point(const PointTerm& term, double* factors) {
  PointSums sums{0, 0};
  with_form<D>(term.form, [&](auto form) { sums = weigh_along<D>(form, term, factors); });
  return sums;
}

/// y += `Count` adjacent columns times their x.
template <class D, size_t Count>
SOBBO_INLINE void add_columns(const ConstView& matrix, size_t col, const double* x, double* y) {
  const double* columns[Count];
  D scalars[Count];
  SOBBO_UNROLL
  for (size_t c = 0; c < Count; ++c) {
    columns[c] = place<D>(matrix, 0, col + c);
    scalars[c] = D::splat(x[col + c]);
  }
  const size_t rows = matrix.rows;
  size_t i = 0;
  for (; i + D::lanes <= rows; i += D::lanes) {
    D sum = D::load(y + i);
    SOBBO_UNROLL
    for (size_t c = 0; c < Count; ++c) sum = fma(scalars[c], D::load(columns[c] + i), sum);
    sum.store(y + i);
  }
  for (; i < rows; ++i) {
    SOBBO_UNROLL
    for (size_t c = 0; c < Count; ++c) y[i] += x[col + c] * columns[c][i];
  }
}

/// The dot products of `Count` adjacent rows with x are added to their y.
template <class D, size_t Count>
SOBBO_INLINE void dot_rows(const ConstView& matrix, size_t row, const double* x, double* y) {
  D sums[Count];
  SOBBO_UNROLL
  for (size_t r = 0; r < Count; ++r) sums[r] = D::splat(0);
  const size_t whole = matrix.cols / D::lanes * D::lanes;
  for (size_t k = 0; k < whole; k += D::lanes) {
    SOBBO_UNROLL
    for (size_t r = 0; r < Count; ++r)
      sums[r] = fma(D::load(place<D>(matrix, row + r, 0) + k), D::load(x + k), sums[r]);
  }
  for (size_t r = 0; r < Count; ++r) {
    double lanes[D::lanes];
    sums[r].store(lanes);
    double sum = 0;
    for (const double lane : lanes) sum += lane;
    for (size_t k = whole; k < matrix.cols; ++k) sum += *place<D>(matrix, row + r, k) * x[k];
    y[row + r] += sum;
  }
}

template <class D>
void multiply_vector(const ConstView& matrix, const double* x, double* y) {
  constexpr size_t together = 4;
  size_t at = 0;
  if (matrix.col_step == 1) {
    for (; at + together <= matrix.rows; at += together) dot_rows<D, together>(matrix, at, x, y);
    for (; at < matrix.rows; ++at) dot_rows<D, 1>(matrix, at, x, y);
  } else {
    for (; at + together <= matrix.cols; at += together) add_columns<D, together>(matrix, at, x, y);
    for (; at < matrix.cols; ++at) add_columns<D, 1>(matrix, at, x, y);
  }
}

}  // namespace sobbo::kernels::cpu
