// A covariance term is a product of packed points, with its form applied to each tile on the way
// out. A stationary form's points get two more coordinates, -|x|^2 / 2 and 1, in opposite orders on
// the two sides. Their product is then minus half the squared distance.
#include "kernels/cpu/algebra.hpp"
#include "kernels/cpu/denormals.hpp"

namespace sobbo::kernels::cpu {
namespace {

/// A form takes about as long as this many multiply-adds.
constexpr size_t form_work = 32;
/// Right points that are packed at once, which bounds the memory.
constexpr size_t most_points = 480;

/// Up to this many left points, packing the right ones costs more than it saves.
constexpr size_t few_points = 4;

size_t depth_of(const CovarianceTerm& term) {
  return term.left.cols + (is_stationary(term.form) ? 2 : 0);
}

/// Fills the coordinates `norm` and `one` of strips of this height.
void add_norms(ConstView points, std::span<const double> weights, Strips strips, size_t height,
               size_t norm, size_t one) {
  for (size_t first = 0; first < points.rows; first += height) {
    double* const norms = strips.data + first * strips.depth + norm * height;
    std::fill_n(norms, height, 0.0);
    std::fill_n(strips.data + first * strips.depth + one * height, height, 1.0);
    const size_t count = std::min(height, points.rows - first);
    for (size_t k = 0; k < points.cols; ++k) {
      const double weight = weights[k] / 2;
      for (size_t i = 0; i < count; ++i)
        norms[i] -= weight * points(first + i, k) * points(first + i, k);
    }
  }
}

Strips pack_left(const DenseIsa& isa, const CovarianceTerm& term, size_t first, size_t count,
                 double* memory) {
  const ConstView points = term.left.some_rows(first, count);
  const Strips strips{memory, depth_of(term)};
  isa.pack_left(points, term.weights.data(), strips);
  if (is_stationary(term.form))
    add_norms(points, term.weights, strips, isa.tile_rows, points.cols, points.cols + 1);
  return strips;
}

void pack_right(const DenseIsa& isa, const CovarianceTerm& term, size_t first, size_t count,
                double* memory) {
  const ConstView points = term.right.some_rows(first, count);
  const Strips strips{memory, depth_of(term)};
  isa.pack_right(points, nullptr, strips);
  if (is_stationary(term.form))
    add_norms(points, term.weights, strips, isa.tile_cols, points.cols + 1, points.cols);
}

/// The right points from `first`, with a row for each coordinate and, for a stationary form, one of
/// ones.
void pack_coordinates(const DenseIsa& isa, const CovarianceTerm& term, size_t first,
                      Strips target) {
  isa.pack_right(term.right.some_rows(first, target.depth).transposed(), nullptr, target);
  if (!is_stationary(term.form)) return;
  const size_t last = term.right.cols % isa.tile_cols;
  double* const strip = target.data + (term.right.cols - last) * target.depth;
  for (size_t j = 0; j < target.depth; ++j) strip[j * isa.tile_cols + last] = 1;
}

const double* heights_from(const CovarianceTerm& term, size_t first) {
  return term.heights.empty() ? nullptr : &term.heights[first];
}

/// Adds what some rows give, from `first` on. With M for the factors times the form's slopes,
/// `moments` holds M x the right points, and then for a stationary form the sums of M's rows.
void add_gradients(const CovarianceTerm& term, size_t first, ConstView moments, View gradients) {
  for (size_t k = 0; k < gradients.cols; ++k) {
    const double weight = term.scale * term.weights[k];
    for (size_t i = 0; i < moments.rows; ++i) {
      const double own =
          is_stationary(term.form) ? term.left(first + i, k) * moments(i, gradients.cols) : 0;
      gradients(first + i, k) += weight * (moments(i, k) - own);
    }
  }
}

/// Likewise from `sums`. A linear term has none: its values are the points' dot products with their
/// moments.
void add_values(const CovarianceTerm& term, size_t first, ConstView moments, double* sums,
                View values) {
  if (values.empty()) return;
  for (size_t k = 0; term.form == Form::linear && k < moments.cols; ++k) {
    for (size_t i = 0; i < moments.rows; ++i)
      sums[i] += term.weights[k] * term.left(first + i, k) * moments(i, k);
  }
  for (size_t i = 0; i < moments.rows; ++i) values(first + i, 0) += term.scale * sums[i];
}

}  // namespace

void CpuAlgebra::covariance(std::span<const CovarianceTerm> terms, View target, Entries entries) {
  if (target.empty()) return;
  size_t depths = 0;
  for (const CovarianceTerm& term : terms) depths += depth_of(term);
  const size_t room = round_up(std::min(most_points, target.cols), isa_.tile_cols);
  const Scratch scratch = reserve(room * depths, block_rows * depths);
  for (size_t col = 0; col < target.cols; col += most_points) {
    const size_t cols = std::min(most_points, target.cols - col);
    for (double* right = scratch.shared; const CovarianceTerm& term : terms) {
      pack_right(isa_, term, col, cols, right);
      right += room * depth_of(term);
    }
    const size_t top = entries == Entries::lower ? col : 0;
    const auto body = [&](size_t first, size_t count, double* own) {
      for (double* right = scratch.shared; const CovarianceTerm& term : terms) {
        isa_.multiply({.left = pack_left(isa_, term, top + first, count, own),
                       .right = {right, depth_of(term)},
                       .target = target.block(top + first, col, count, cols),
                       .scale = term.scale,
                       .form = term.form,
                       .heights = heights_from(term, col),
                       .overwrite = &term == terms.data(),
                       .lower = entries == Entries::lower,
                       .diagonal = first});
        right += room * depth_of(term);
      }
    };
    const size_t rows = target.rows - top;
    for_row_blocks(rows, rows * cols * (depths + form_work), scratch, body);
  }
}

void CpuAlgebra::gradient_by_point(const CovarianceTerm& term, ConstView factors, View values,
                                   View gradients) {
  [[maybe_unused]] const FlushDenormals flush;
  const size_t inputs = term.left.cols;
  const size_t padded = round_up(factors.cols, isa_.tile_rows);
  double* const weighed = reserve(padded + 2 * inputs + 1, 0).shared;
  double* const point = weighed + padded;
  double* const moments = point + inputs;
  for (size_t row = 0; row < factors.rows; ++row) {
    for (size_t j = 0; j < factors.cols; ++j) weighed[j] = factors(row, j);
    for (size_t j = 0; j < term.heights.size(); ++j) weighed[j] *= term.heights[j];
    std::fill(weighed + factors.cols, point, 0.0);
    for (size_t k = 0; k < inputs; ++k) point[k] = term.left(row, k);
    const PointSums sums = isa_.weigh_for_point(
        {term.form, is_stationary(term.form), point, term.weights.data(), term.right}, weighed);
    if (!values.empty()) values(row, 0) += term.scale * sums.values;
    if (gradients.empty()) continue;
    std::fill_n(moments, inputs, 0.0);
    moments[inputs] = sums.slopes;
    isa_.multiply_vector(term.right.transposed(), weighed, moments);
    add_gradients(term, row, column_major(moments, 1, inputs + 1), gradients);
  }
}

void CpuAlgebra::covariance_gradient(const CovarianceTerm& term, ConstView factors, View values,
                                     View gradients) {
  if (factors.empty()) return;
  if (factors.rows <= few_points && term.right.row_step == 1) {
    gradient_by_point(term, factors, values, gradients);
    return;
  }
  const bool linear = term.form == Form::linear;
  const size_t depth = depth_of(term);
  const size_t inputs = term.left.cols;
  const bool with_moments = linear || !gradients.empty();
  const size_t moment_cols = inputs + (is_stationary(term.form) ? 1 : 0);
  const size_t each = divide_up(factors.cols, divide_up(factors.cols, block_depth));
  const size_t points_size = round_up(each, isa_.tile_cols) * depth;
  const Scratch scratch = reserve(points_size + round_up(moment_cols, isa_.tile_cols) * each,
                                  block_rows * (each + depth + moment_cols + 1));
  for (size_t col = 0; col < factors.cols; col += each) {
    const size_t cols = std::min(each, factors.cols - col);
    if (!linear) pack_right(isa_, term, col, cols, scratch.shared);
    const Strips coordinates{scratch.shared + points_size, cols};
    if (with_moments) pack_coordinates(isa_, term, col, coordinates);
    const auto body = [&](size_t first, size_t count, double* own) {
      const Strips weighed{own, cols};
      double* const points = own + block_rows * each;
      double* const sums = points + block_rows * depth;
      const View moments = column_major(sums + block_rows, count, moment_cols);
      std::fill_n(sums, block_rows, 0.0);
      isa_.pack_left(factors.block(first, col, count, cols), heights_from(term, col), weighed);
      if (!linear) {
        isa_.weigh_by_slope(term.form, pack_left(isa_, term, first, count, points),
                            {scratch.shared, depth}, weighed, count, sums);
      }
      if (with_moments)
        isa_.multiply(
            {.left = weighed, .right = coordinates, .target = moments, .overwrite = true});
      add_gradients(term, first, moments, gradients);
      add_values(term, first, moments, sums, values);
    };
    for_row_blocks(factors.rows, factors.rows * cols * (2 * depth + form_work), scratch, body);
  }
}

}  // namespace sobbo::kernels::cpu
