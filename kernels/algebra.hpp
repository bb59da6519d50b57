// The kernel interface for dense linear algebra, in double precision and in host memory.
//
// A result does not depend on the number of threads, and a call allocates nothing once it has seen
// its sizes. The tasks of a back end's own threads may call it at the same time.
#pragma once

#include <concepts>
#include <span>

#include "kernels/types.hpp"

namespace sobbo::kernels {

/// A matrix that owns nothing. Its steps may be negative, or 0 to repeat a row or a column.
template <class Real>
struct Strided {
  Real* data = nullptr;
  size_t rows = 0;
  size_t cols = 0;
  std::ptrdiff_t row_step = 0;
  std::ptrdiff_t col_step = 0;

  Real& operator()(size_t row, size_t col) const { return *address(row, col); }
  template <std::same_as<const Real> Const>
  // NOLINTNEXTLINE(misc-explicit-constructor): as a pointer converts to one to const
  operator Strided<Const>() const {
    return {data, rows, cols, row_step, col_step};
  }

  [[nodiscard]] bool empty() const { return rows == 0 || cols == 0; }
  [[nodiscard]] Strided transposed() const { return {data, cols, rows, col_step, row_step}; }
  [[nodiscard]] Strided block(size_t row, size_t col, size_t height, size_t width) const {
    return {height * width == 0 ? data : address(row, col), height, width, row_step, col_step};
  }
  [[nodiscard]] Strided some_rows(size_t first, size_t count) const {
    return block(first, 0, count, cols);
  }
  [[nodiscard]] Strided some_cols(size_t first, size_t count) const {
    return block(0, first, rows, count);
  }
  [[nodiscard]] Strided reversed_cols() const {
    return {empty() ? data : address(0, cols - 1), rows, cols, row_step, -col_step};
  }
  [[nodiscard]] Strided reversed_rows() const { return transposed().reversed_cols().transposed(); }

  [[nodiscard]] Real* address(size_t row, size_t col) const {
    return data + (static_cast<std::ptrdiff_t>(row) * row_step +
                   static_cast<std::ptrdiff_t>(col) * col_step);
  }
};

using View = Strided<double>;
using ConstView = Strided<const double>;

template <class Real>
Strided<Real> column_major(Real* data, size_t rows, size_t cols) {
  return {data, rows, cols, 1, static_cast<std::ptrdiff_t>(rows)};
}

/// Which entries of a square result are wanted. The others are left with no particular value.
enum class Entries : std::uint8_t { all, lower };

/// A function of two points x and y, with a weight w for each coordinate.
enum class Form : std::uint8_t {
  linear,     ///< s, the sum of w x y
  quadratic,  ///< s^2
  gaussian,   ///< exp(-d / 2), where d is the sum of w (x - y)^2
};

/// Whether the form is a function of the distance, and not of the inner product.
constexpr bool is_stationary(Form form) { return form == Form::gaussian; }

/// One term of a covariance. Entry (i, j) is `scale` x `heights[j]` x the form at row i of `left`
/// and row j of `right`.
struct CovarianceTerm {
  Form form = Form::linear;
  ConstView left;
  ConstView right;
  std::span<const double> weights;
  double scale = 1;
  std::span<const double> heights = {};  ///< empty for ones
};

class Algebra {
 public:
  Algebra() = default;
  Algebra(const Algebra&) = delete;
  Algebra& operator=(const Algebra&) = delete;
  virtual ~Algebra() = default;

  /// target += scale * a * b
  virtual void add_product(View target, double scale, ConstView a, ConstView b,
                           Entries entries) = 0;

  /// Replaces the lower triangle by its Cholesky factor L, and leaves the rest with no particular
  /// value. Returns false if the matrix is not positive definite, or not finite.
  [[nodiscard]] virtual bool cholesky(View matrix) = 0;

  /// Each replaces every row b of `rows` by the solution x: of L x = b, and of L' x = b.
  virtual void solve_lower(ConstView lower, View rows) = 0;
  virtual void solve_upper(ConstView lower, View rows) = 0;

  /// Replaces the Cholesky factor L by all of (L L')^-1. `work` is of the same size.
  virtual void invert(View lower, View work) = 0;

  /// Overwrites `target` with the sum of one or more terms.
  virtual void covariance(std::span<const CovarianceTerm> terms, View target, Entries entries) = 0;

  /// Takes the dot product of each row of the term with that row of `factors`, without storing the
  /// term. Adds it to the column `values`, and its gradient along the left point to `gradients`.
  /// Either may be empty.
  virtual void covariance_gradient(const CovarianceTerm& term, ConstView factors, View values,
                                   View gradients) = 0;
};

}  // namespace sobbo::kernels
