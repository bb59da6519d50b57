#include "kernels/reference/algebra.hpp"

#include <cmath>

namespace sobbo::kernels::reference {
namespace {

/// The sum that the term's form is a function of.
double argument(const CovarianceTerm& term, size_t i, size_t j) {
  double sum = 0;
  for (size_t k = 0; k < term.left.cols; ++k) {
    const double x = term.left(i, k);
    const double y = term.right(j, k);
    sum += term.weights[k] * (is_stationary(term.form) ? (x - y) * (x - y) : x * y);
  }
  return sum;
}

struct Entry {
  double value;
  double slope;  ///< along the argument
};

Entry entry(const CovarianceTerm& term, size_t i, size_t j) {
  const double s = argument(term, i, j);
  const double size = term.scale * (term.heights.empty() ? 1 : term.heights[j]);
  switch (term.form) {
    case Form::quadratic: return {size * s * s, size * 2 * s};
    case Form::gaussian: return {size * std::exp(-s / 2), -size * std::exp(-s / 2) / 2};
    default: return {size * s, size};
  }
}

class ReferenceAlgebra final : public Algebra {
 public:
  void add_product(View target, double scale, ConstView a, ConstView b,
                   Entries /*entries*/) override {
    for (size_t i = 0; i < target.rows; ++i) {
      for (size_t j = 0; j < target.cols; ++j) {
        for (size_t k = 0; k < a.cols; ++k) target(i, j) += scale * a(i, k) * b(k, j);
      }
    }
  }

  bool cholesky(View matrix) override {
    for (size_t i = 0; i < matrix.rows; ++i) {
      for (size_t j = 0; j <= i; ++j) {
        double rest = matrix(i, j);
        for (size_t k = 0; k < j; ++k) rest -= matrix(i, k) * matrix(j, k);
        if (i == j && (!std::isfinite(rest) || rest <= 0)) return false;
        matrix(i, j) = i == j ? std::sqrt(rest) : rest / matrix(j, j);
      }
    }
    return true;
  }

  void solve_lower(ConstView lower, View rows) override {
    for (size_t row = 0; row < rows.rows; ++row) {
      for (size_t i = 0; i < lower.rows; ++i) {
        for (size_t k = 0; k < i; ++k) rows(row, i) -= lower(i, k) * rows(row, k);
        rows(row, i) /= lower(i, i);
      }
    }
  }

  void solve_upper(ConstView lower, View rows) override {
    for (size_t row = 0; row < rows.rows; ++row) {
      for (size_t i = lower.rows; i-- > 0;) {
        for (size_t k = i + 1; k < lower.rows; ++k) rows(row, i) -= lower(k, i) * rows(row, k);
        rows(row, i) /= lower(i, i);
      }
    }
  }

  void invert(View lower, View work) override {
    for (size_t i = 0; i < lower.rows; ++i) {
      for (size_t j = 0; j < lower.rows; ++j) {
        work(i, j) = lower(i, j);
        lower(i, j) = i == j ? 1 : 0;
      }
    }
    solve_lower(work, lower);
    solve_upper(work, lower);
  }

  void covariance(std::span<const CovarianceTerm> terms, View target,
                  Entries /*entries*/) override {
    for (size_t i = 0; i < target.rows; ++i) {
      for (size_t j = 0; j < target.cols; ++j) {
        target(i, j) = 0;
        for (const CovarianceTerm& term : terms) target(i, j) += entry(term, i, j).value;
      }
    }
  }

  void covariance_gradient(const CovarianceTerm& term, ConstView factors, View values,
                           View gradients) override {
    for (size_t i = 0; i < factors.rows; ++i) {
      for (size_t j = 0; j < factors.cols; ++j) {
        const auto [value, slope] = entry(term, i, j);
        if (!values.empty()) values(i, 0) += factors(i, j) * value;
        for (size_t k = 0; k < gradients.cols; ++k) {
          const double y = term.right(j, k);
          gradients(i, k) += factors(i, j) * slope * term.weights[k] *
                             (is_stationary(term.form) ? 2 * (term.left(i, k) - y) : y);
        }
      }
    }
  }
};

}  // namespace

Algebra& algebra() {
  static ReferenceAlgebra only;
  return only;
}

}  // namespace sobbo::kernels::reference
