#include "engine/gp/covariance.hpp"

namespace sobbo::engine::gp {
namespace {

/// Smaller powers of e would make denormal numbers in products, which are slow.
constexpr double least_exponent = -100;

Dense weighted_product(const Dense& rows, const Vector& weights, const Dense& cols) {
  if (&rows == &cols) return gram(rows * weights.cwiseSqrt().asDiagonal());
  return times_transposed(rows * weights.asDiagonal(), cols);
}

}  // namespace

// The sum over pairs i < j of s_i s_j is half of (sum of s)^2 less the sum of s^2.
Terms terms(const Kernel& kernel, const Sites& rows, const Sites& cols) {
  const Vector pair = own_inputs(rows, kernel.pair);
  const Vector sharpness = own_inputs(rows, kernel.sharpness);
  const Dense row_squares = rows.inputs.cwiseAbs2();
  const Dense col_squares = cols.inputs.cwiseAbs2();
  Terms result{weighted_product(rows.features, own_features(rows, kernel.additive), cols.features),
               weighted_product(rows.inputs, pair, cols.inputs),
               weighted_product(rows.inputs, sharpness, cols.inputs)};
  result.own +=
      (result.linear.cwiseAbs2() - weighted_product(row_squares, pair.cwiseAbs2(), col_squares)) /
      2;
  result.smooth.colwise() -= times(row_squares, sharpness).col(0) / 2;
  result.smooth.rowwise() -= times(col_squares, sharpness).col(0).transpose() / 2;
  result.smooth = result.smooth.array().max(least_exponent).exp();
  return result;
}

Dense covariance(const Kernel& kernel, const Terms& both) {
  return both.own.array() + kernel.joint * both.smooth.array() + constant_variance;
}

Dense covariance(const Kernel& kernel, const Sites& rows, const Sites& cols) {
  return covariance(kernel, terms(kernel, rows, cols));
}

Vector variance(const Kernel& kernel, const Sites& sites) {
  const Dense shares = sites.inputs.cwiseAbs2() * view(kernel.pair).asDiagonal();
  const Vector pairs = (shares.rowwise().sum().cwiseAbs2() - shares.rowwise().squaredNorm()) / 2;
  const Vector additive = times(sites.features.cwiseAbs2(), view(kernel.additive));
  return (additive + pairs).array() + kernel.joint + constant_variance;
}

Vector noise_variance(const Kernel& kernel, const Sites& sites) {
  const Vector trend = times(sites.features, view(kernel.noise_trend));
  return (widest_trend * (trend.array() / widest_trend).tanh() + kernel.noise).exp() + least_noise;
}

Dense mean_covariance(const Kernel& kernel, const Terms& designs, const Terms& contexts) {
  Dense result = designs.own + designs.linear * contexts.linear.row(0).asDiagonal() +
                 kernel.joint * designs.smooth * contexts.smooth.row(0).asDiagonal();
  result.rowwise() += contexts.own.row(0);
  return result.array() + constant_variance;
}

Dense mean_covariance_gradient(const Basis& basis, const Kernel& kernel, const Sites& designs,
                               const Sites& others, const Terms& between, const Terms& contexts,
                               const Dense& factors) {
  const Vector pair = own_inputs(designs, kernel.pair);
  Dense result;
  along_inputs(
      basis, designs,
      times(factors, others.features) * own_features(designs, kernel.additive).asDiagonal(),
      result);

  const Index copies = factors.rows() / contexts.linear.rows();
  const Dense linear = between.linear + contexts.linear.replicate(copies, 1);
  result += times(factors.cwiseProduct(linear), others.inputs) * pair.asDiagonal();
  result -= designs.inputs.cwiseProduct(times(factors, others.inputs.cwiseAbs2())) *
            pair.cwiseAbs2().asDiagonal();

  const Dense smooth = (kernel.joint * factors.cwiseProduct(between.smooth))
                           .cwiseProduct(contexts.smooth.replicate(copies, 1));
  const Vector total = smooth.rowwise().sum();
  result += (times(smooth, others.inputs) - total.asDiagonal() * designs.inputs) *
            own_inputs(designs, kernel.sharpness).asDiagonal();
  return result;
}

}  // namespace sobbo::engine::gp
