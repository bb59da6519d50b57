#include "engine/surrogates/gp/likelihood.hpp"

#include "engine/surrogates/gp/shared_errors.hpp"

namespace sobbo::engine::gp {
namespace {

Vector of_means(const Hyperparameters& theta, const Vector& noise, const Block& block) {
  const Vector learned = noise.array() / block.repeats.array() + theta.batch_noise;
  return block.known_variances.size() == 0 ? learned : learned + block.known_variances;
}

void factorise_into(Algebra& algebra, const Hyperparameters& theta, const Block& block,
                    const Vector& noise, View target) {
  Covariance(theta, block.sites).fill(algebra, block.sites, block.sites, target, Entries::lower);
  add_shared_errors(theta.shared, block.occasions, target);
  for (size_t i = 0; i < target.rows; ++i) target(i, i) += noise[index(i)];
  cholesky(algebra, target);
}

/// The inverse of the covariance of runs' means. It is the left half of `memory`.
struct Precision {
  Dense memory;
  View matrix;
  double log_determinant = 0;  ///< of the covariance
  Vector weights;              ///< the inverse times the means
};

Precision precision_of(Algebra& algebra, const Hyperparameters& theta, const Block& block,
                       const Vector& noise) {
  const size_t size = count(block.sites);
  Precision result{Dense(index(size), index(2 * size)), {}, 0, {}};
  result.matrix = view(result.memory).some_cols(0, size);
  factorise_into(algebra, theta, block, noise, result.matrix);
  for (size_t i = 0; i < size; ++i) result.log_determinant += 2 * std::log(result.matrix(i, i));
  algebra.invert(result.matrix, view(result.memory).some_cols(size, size));
  result.weights = times(algebra, result.matrix, as_span(block.means));
  return result;
}

/// The derivatives of a symmetric term's dot product with `factors`, along the logarithm of each
/// weight. To scale a weight is to scale that coordinate of the points, so each is a sum of
/// coordinates times gradients. The term's own dot products are added to `values`.
Vector along_weights(Algebra& algebra, const CovarianceTerm& term, const Dense& points,
                     ConstView factors, View values = {}) {
  Dense gradients = Dense::Zero(points.rows(), points.cols());
  algebra.covariance_gradient(term, factors, values, view(gradients));
  Vector result(points.cols());
  for (Index k = 0; k < result.size(); ++k) result[k] = points.col(k).dot(gradients.col(k));
  return result;
}

}  // namespace

Block make_block(const Basis& basis, const Dataset& data, std::span<const Replicates> runs) {
  const Index count = std::ssize(runs);
  const Matrix inputs = inputs_of(data, runs);
  Block block{make_sites(basis, Side::both, view(inputs)),
              Vector(count),
              Vector(count),
              Vector(count),
              Vector(count),
              occasions_of(data, runs)};
  std::ranges::transform(runs, block.known_variances.data(), &Replicates::known_variance);
  std::ranges::transform(runs, block.repeats.data(), &Replicates::repeats);
  std::ranges::transform(runs, block.means.data(), &Replicates::mean);
  std::ranges::transform(runs, block.scatter.data(), &Replicates::scatter);
  return block;
}

Vector noise_of_means(Algebra& algebra, const Hyperparameters& theta, const Block& block) {
  return of_means(theta, noise_variance(theta, noise_trend(algebra, theta, block.sites)), block);
}

Dense factorise(Algebra& algebra, const Hyperparameters& theta, const Block& block) {
  Dense lower(block.repeats.size(), block.repeats.size());
  factorise_into(algebra, theta, block, noise_of_means(algebra, theta, block), view(lower));
  return lower;
}

// A change dK in the covariance changes the value by minus half the sum of dK times `excess`.
MarginalLikelihood marginal_likelihood(Algebra& algebra, const Hyperparameters& theta,
                                       const Block& block) {
  const Sites& sites = block.sites;
  const Covariance prior(theta, sites);
  const Vector trend = noise_trend(algebra, theta, sites);
  const Vector noise = noise_variance(theta, trend);
  const Precision precision = precision_of(algebra, theta, block, of_means(theta, noise, block));
  const View excess = precision.matrix;
  const ConstView weights = view(precision.weights);
  algebra.add_product(excess, -1, weights, weights.transposed(), Entries::all);

  MarginalLikelihood result;
  Hyperparameters& gradient = result.gradient;
  const Terms terms = prior.terms(sites, sites);
  const Index own = basis_features(sites);
  const Vector additive = along_weights(algebra, terms.additive, sites.features, excess) / -2;
  gradient.additive = to_list(additive.head(own));
  gradient.pair = to_list(along_weights(algebra, terms.pairs, sites.inputs, excess) / -2 +
                          2 * additive.segment(own, sites.inputs.cols()));
  const auto along_lengths = [&](size_t scale, double& along_variance) -> Vector {
    Vector values = Vector::Zero(noise.size());
    if (prior.radial(scale) == 0) return Vector::Zero(sites.inputs.cols());
    const Vector lengths =
        along_weights(algebra, terms.radial[scale], sites.inputs, excess, view(values));
    along_variance = values.sum() / -2;
    return lengths / -2;
  };
  const Vector fine = along_lengths(1, gradient.rough);
  gradient.fineness = fine.sum();
  gradient.inverse_square_lengths = to_list(along_lengths(0, gradient.joint) + fine);
  for_same_designs(sites, sites, [&](size_t row, size_t col) {
    gradient.own_effect -= theta.own_effect * excess(row, col) / 2;
  });
  gradient.shared = shared_error_slopes(theta.shared, block.occasions, excess);
  for (const auto member : shared_members) gradient.shared.*member /= -2;

  Vector along_trend(noise.size());
  result.value = -(block.means.dot(precision.weights) + precision.log_determinant) / 2;
  for (Index i = 0; i < noise.size(); ++i) {
    const double along_mean = precision.memory(i, i) / -2;
    const double spare = block.repeats[i] - 1;
    const double scatter = block.scatter[i] / noise[i];
    const double along_noise =
        (along_mean / block.repeats[i] + (scatter - spare) / (2 * noise[i])) *
        (noise[i] - least_noise);
    gradient.noise += along_noise;
    gradient.batch_noise += theta.batch_noise * along_mean;
    along_trend[i] = along_noise * (1 - trend[i] * trend[i] / (widest_trend * widest_trend));
    result.value -= (scatter + spare * std::log(noise[i])) / 2;
  }
  const ConstView features = view(sites.features).some_cols(0, static_cast<size_t>(own));
  gradient.noise_trend = to_list(times(algebra, features.transposed(), as_span(along_trend)));
  return result;
}

LeftOut leave_one_out(Algebra& algebra, const Hyperparameters& theta, const Block& block) {
  const Precision precision =
      precision_of(algebra, theta, block, noise_of_means(algebra, theta, block));
  const Vector variances = precision.memory.diagonal().cwiseInverse();
  return {block.means - precision.weights.cwiseProduct(variances), variances.cwiseSqrt()};
}

}  // namespace sobbo::engine::gp
