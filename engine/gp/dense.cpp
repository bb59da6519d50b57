#include "engine/gp/dense.hpp"

#include <Eigen/Cholesky>

#include "engine/support/fail.hpp"

namespace sobbo::engine::gp {
namespace {

void mirror_lower(Dense& matrix) {
  for (Index col = 1; col < matrix.cols(); ++col)
    matrix.col(col).head(col) = matrix.row(col).head(col).transpose();
}

}  // namespace

Dense times(const Dense& a, const Dense& b) { return a * b; }

Dense times_transposed(const Dense& a, const Dense& b) { return a * b.transpose(); }

Dense gram(const Dense& a) {
  Dense result = Dense::Zero(a.rows(), a.rows());
  if (a.size() > 0) result.selfadjointView<Eigen::Lower>().rankUpdate(a);
  mirror_lower(result);
  return result;
}

Dense cholesky(Dense matrix) {
  matrix.diagonal() *= 1 + 1e-10;
  const Eigen::LLT<Eigen::Ref<Dense>> factor(matrix);
  if (factor.info() != Eigen::Success || !matrix.diagonal().allFinite())
    fail("the Gaussian process lost its precision on this table");
  matrix.triangularView<Eigen::StrictlyUpper>().setZero();
  return matrix;
}

Dense solve_lower(const Dense& lower, Dense b) {
  lower.triangularView<Eigen::Lower>().solveInPlace(b);
  return b;
}

Dense solve_upper(const Dense& lower, Dense b) {
  lower.transpose().triangularView<Eigen::Upper>().solveInPlace(b);
  return b;
}

Dense solve(const Dense& lower, Dense b) {
  return solve_upper(lower, solve_lower(lower, std::move(b)));
}

// A trailing corner of the inverse needs only that corner of L, which saves two thirds of the work.
Dense inverse(const Dense& lower) {
  constexpr Index strip = 32;
  const Index size = lower.rows();
  Dense result(size, size);
  for (Index first = 0; first < size; first += strip) {
    const Index rest = size - first;
    const Index cols = std::min(strip, rest);
    result.block(first, first, rest, cols) =
        solve(lower.bottomRightCorner(rest, rest), Dense::Identity(rest, cols));
  }
  mirror_lower(result);
  return result;
}

std::vector<std::size_t> pivots(const Dense& covariance, std::size_t most, double enough) {
  Dense factor(covariance.rows(), index(most));
  Vector left = covariance.diagonal();
  std::vector<std::size_t> chosen;
  for (Index done = 0, next = 0; done < index(most); ++done) {
    const double variance = left.maxCoeff(&next);
    if (done > 0 && variance <= enough) break;
    const Vector shared = factor.row(next).head(done).transpose();
    factor.col(done) =
        (covariance.col(next) - factor.leftCols(done) * shared) / std::sqrt(variance);
    left -= factor.col(done).cwiseAbs2();
    chosen.push_back(static_cast<std::size_t>(next));
  }
  return chosen;
}

}  // namespace sobbo::engine::gp
