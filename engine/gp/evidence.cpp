#include "engine/gp/evidence.hpp"

namespace sobbo::engine::gp {
namespace {

/// c' matrix c, for each column c.
Vector forms(const Dense& matrix, const Dense& columns) {
  return times(matrix, columns).cwiseProduct(columns).colwise().sum();
}

Dense with_diagonal(Dense matrix, const Vector& added) {
  matrix.diagonal() += added;
  return matrix;
}

}  // namespace

Block make_block(const Basis& basis, const Dataset& data, std::span<const Run> runs) {
  const Index count = std::ssize(runs);
  Block block{make_sites(basis, Side::both, inputs_of(data, runs)), Vector(count), Vector(count),
              Vector(count)};
  std::ranges::transform(runs, block.repeats.data(), &Run::repeats);
  std::ranges::transform(runs, block.means.data(), &Run::mean);
  std::ranges::transform(runs, block.scatter.data(), &Run::scatter);
  return block;
}

Vector noise_of_means(const Kernel& kernel, const Sites& sites, const Vector& repeats) {
  return noise_variance(kernel, sites).array() / repeats.array() + kernel.batch_noise;
}

Dense factorise(const Kernel& kernel, const Sites& sites, const Vector& repeats) {
  return cholesky(
      with_diagonal(covariance(kernel, sites, sites), noise_of_means(kernel, sites, repeats)));
}

// A change dK in the covariance changes the evidence by the sum of dK times `pull`.
Evidence evidence(const Kernel& kernel, const Block& block) {
  const Sites& sites = block.sites;
  const Terms parts = terms(kernel, sites, sites);
  const Dense lower = cholesky(
      with_diagonal(covariance(kernel, parts), noise_of_means(kernel, sites, block.repeats)));
  const Dense weights = solve(lower, block.means);
  const Dense pull = (gram(weights) - inverse(lower)) / 2;

  Evidence result;
  Kernel& gradient = result.gradient;
  gradient.additive = to_list(forms(pull, sites.features).cwiseProduct(view(kernel.additive)));
  const Dense squares = sites.inputs.cwiseAbs2();
  const Vector pair = view(kernel.pair);
  gradient.pair = to_list(pair.cwiseProduct(forms(pull.cwiseProduct(parts.linear), sites.inputs) -
                                            pair.cwiseProduct(forms(pull, squares))));
  const Dense smooth = kernel.joint * pull.cwiseProduct(parts.smooth);
  gradient.joint = smooth.sum();
  const Vector own = times(smooth.colwise().sum(), squares).transpose();
  gradient.sharpness =
      to_list((forms(smooth, sites.inputs) - own).cwiseProduct(view(kernel.sharpness)));

  const Eigen::ArrayXd noise = noise_variance(kernel, sites);
  const Eigen::ArrayXd spare = block.repeats.array() - 1;
  const Eigen::ArrayXd scatter = block.scatter.array() / noise;
  const Vector along_noise =
      (pull.diagonal().array() / block.repeats.array() + (scatter - spare) / (2 * noise)) *
      (noise - least_noise);
  gradient.noise = along_noise.sum();
  const Eigen::ArrayXd trend = times(sites.features, view(kernel.noise_trend)) / widest_trend;
  const Vector along_trend = along_noise.array() * (1 - trend.tanh().square());
  gradient.noise_trend = to_list(times(along_trend.transpose(), sites.features).transpose());
  gradient.batch_noise = kernel.batch_noise * pull.trace();

  result.value = -(block.means.dot(weights.col(0)) + (scatter + spare * noise.log()).sum()) / 2 -
                 lower.diagonal().array().log().sum();
  return result;
}

LeftOut leave_one_out(const Kernel& kernel, const Block& block) {
  const Dense precision = inverse(factorise(kernel, block.sites, block.repeats));
  const Vector variances = precision.diagonal().cwiseInverse();
  return {block.means - times(precision, block.means).col(0).cwiseProduct(variances),
          variances.cwiseSqrt()};
}

}  // namespace sobbo::engine::gp
