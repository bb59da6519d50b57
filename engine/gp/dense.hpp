// The heavy dense algebra, on Eigen. It is compiled once here, as each use takes long to build.
#pragma once

#include <Eigen/Core>
#include <span>
#include <vector>

namespace sobbo::engine::gp {

using Eigen::Index;
using Dense = Eigen::MatrixXd;
using Vector = Eigen::VectorXd;

inline Index index(std::size_t count) { return static_cast<Index>(count); }

inline Eigen::Map<const Vector> view(std::span<const double> values) {
  return {values.data(), std::ssize(values)};
}

inline std::vector<double> to_list(const Vector& values) { return {values.begin(), values.end()}; }

Dense times(const Dense& a, const Dense& b);
Dense times_transposed(const Dense& a, const Dense& b);
/// `a` times its own transpose.
Dense gram(const Dense& a);

/// The lower triangular L for which L L' is `matrix`, with a ten-billionth added to its diagonal.
Dense cholesky(Dense matrix);
/// L^-1 b
Dense solve_lower(const Dense& lower, Dense b);
/// L'^-1 b
Dense solve_upper(const Dense& lower, Dense b);
/// (L L')^-1 b
Dense solve(const Dense& lower, Dense b);
/// (L L')^-1
Dense inverse(const Dense& lower);

/// At most `most` rows of a covariance, each the one that those before it explain least. It stops
/// when no more than the variance `enough` is left.
std::vector<std::size_t> pivots(const Dense& covariance, std::size_t most, double enough);

}  // namespace sobbo::engine::gp
