// The innermost routines of the dense algebra, built once for each instruction set.
//
// They follow the layered product of Goto and van de Geijn. An operand is first packed in strips: a
// strip of a left operand has `tile_rows` of its rows, and one of a right operand `tile_cols`. A
// strip lies column after column, padded with zeros. Two strips give one tile of left x right'.
#pragma once

#include "kernels/algebra.hpp"

namespace sobbo::kernels::cpu {

struct Strips {
  double* data;
  size_t depth;  ///< columns in a strip
};

/// target += scale * heights[j] * form(left x right')
struct TileProduct {
  Strips left;
  Strips right;
  View target;
  double scale = 1;
  Form form = Form::linear;
  const double* heights = nullptr;  ///< null for ones
  bool overwrite = false;
  /// If set, only entries with col <= row + `diagonal` are wanted.
  bool lower = false;
  size_t diagonal = 0;
  /// If set, row i of `left` is zero before column i + `first_nonzero`.
  bool upper_left = false;
  std::ptrdiff_t first_nonzero = 0;
};

/// A covariance term with one left point. The right points' row step is 1.
struct PointTerm {
  Form form;
  bool stationary;
  const double* point;
  const double* weights;
  ConstView right;
};

/// Of the factors times a form's values, and times its slopes.
struct PointSums {
  double values;
  double slopes;
};

struct DenseIsa {
  size_t tile_rows;
  size_t tile_cols;

  /// Column k is multiplied by `weights[k]`, unless that is null.
  void (*pack_left)(const ConstView& source, const double* weights, Strips target);
  void (*pack_right)(const ConstView& source, const double* weights, Strips target);

  void (*multiply)(const TileProduct& product);
  /// y += matrix * x, where one of the matrix's steps is 1.
  void (*multiply_vector)(const ConstView& matrix, const double* x, double* y);

  /// Multiplies the packed `factors` (`rows` x their depth) by the form's slope at left x right'.
  /// Before that, it adds each row's sum of the factors times the form to `values`, which is
  /// padded.
  void (*weigh_by_slope)(Form form, Strips left, Strips right, Strips factors, size_t rows,
                         double* values);
  /// The same for one point, with nothing packed. `factors` is padded with zeros to `tile_rows`.
  PointSums (*weigh_for_point)(const PointTerm& term, double* factors);

  // These take a triangle small enough for the cache. The depth of their strips is its size,
  // rounded up to `tile_cols`.
  /// Packs it as a right operand, with the diagonal inverted.
  void (*pack_triangle)(const ConstView& lower, Strips target);
  /// `Algebra::solve_lower`, in which row i is known to start with i + `zeros` zeros. `strip` is
  /// room for one left strip.
  void (*solve)(Strips triangle, const View& rows, std::ptrdiff_t zeros, double* strip);
  /// `Algebra::cholesky`. `left` has room for the matrix, and `strip` for one right strip.
  bool (*cholesky)(const View& matrix, Strips left, double* strip);
};

}  // namespace sobbo::kernels::cpu
