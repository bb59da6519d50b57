#include "engine/surrogates/gp/conditional.hpp"

#include "engine/surrogates/gp/likelihood.hpp"
#include "engine/surrogates/gp/shared_errors.hpp"

namespace sobbo::engine::gp {
namespace {

/// Scales the design side's terms by their partners' means over the contexts.
Terms averaged(Terms terms, const Average& average) {
  terms.linear.heights = as_span(average.with_inducing.linear);
  for (size_t k = 0; k < scales; ++k)
    terms.radial[k].heights = as_span(average.with_inducing.radial[k]);
  return terms;
}

}  // namespace

Conditional::Conditional(Algebra& algebra, const Process& process,
                         const HyperparameterSample& sample, const InducingSites& inducing)
    : algebra_(algebra),
      process_(process),
      theta_(sample.theta),
      weights_(sample.weights),
      inducing_(inducing),
      both_(theta_, inducing.both),
      design_(theta_, inducing.design),
      context_(theta_, inducing.context) {}

void Conditional::factorise() {
  if (!process_.repeats.empty()) {
    Block block{inducing_.both, as_vector(process_.repeats), {}, {}, {}, process_.occasions};
    block.known_variances = as_vector(process_.known_variances);
    factor_ = gp::factorise(algebra_, theta_, block);
    return;
  }
  Dense factor = both_.between(algebra_, inducing_.both, inducing_.both);
  cholesky(algebra_, view(factor));
  factor_ = std::move(factor);
  const Index size = factor_.rows();
  precision_ = Dense::Zero(size, size);
  for (Index col = 0, first = 0; col < size; first += size - col++)
    precision_.col(col).tail(size - col) = as_vector(process_.precision).segment(first, size - col);
}

Vector Conditional::explain(Dense& rows, bool solve) {
  if (factor_.size() == 0) factorise();
  algebra_.solve_lower(view(factor_), view(rows));
  Vector explained = row_products(rows, rows);
  if (precision_.size() > 0) {
    Dense open = rows;
    algebra_.solve_lower(view(precision_), view(open));
    explained -= row_products(open, open);
    if (solve) {
      algebra_.solve_upper(view(precision_), view(open));
      rows -= open;
    }
  }
  if (solve) algebra_.solve_upper(view(factor_), view(rows));
  return explained;
}

Moments Conditional::posterior(const Vector& variances, Dense shared) {
  Vector means = times(algebra_, view(shared), weights_);
  return {std::move(means), variances - explain(shared, false)};
}

Moments Conditional::runs(const Sites& points) {
  Moments result =
      posterior(both_.variances(algebra_, points), both_.between(algebra_, points, inducing_.both));
  const Vector noise = noise_variance(theta_, noise_trend(algebra_, theta_, points));
  result.variance = (result.variance.cwiseMax(0) + noise).array() +
                    (theta_.batch_noise + stationary_variance(theta_.shared));
  return result;
}

Average Conditional::average(const Sites& contexts, NumberSpan shares) const {
  const auto sums = [&](const Sites& rows) {
    const Terms terms = context_.terms(rows, contexts);
    return Average::Sums{weighted_sums(algebra_, std::array{terms.additive, terms.pairs}, shares),
                         weighted_sums(algebra_, std::array{terms.linear}, shares),
                         {weighted_sums(algebra_, std::array{terms.radial[0]}, shares),
                          weighted_sums(algebra_, std::array{terms.radial[1]}, shares)}};
  };
  const Average::Sums itself = sums(contexts);
  const Vector weights = as_vector(shares);
  return {sums(inducing_.context),
          itself.own.dot(weights),
          itself.linear.dot(weights),
          {itself.radial[0].dot(weights), itself.radial[1].dot(weights)}};
}

Dense Conditional::with_inducing(const Sites& designs, const Average& average) const {
  static constexpr std::array one = {1.0};
  const Terms terms = averaged(design_.terms(designs, inducing_.design), average);
  const CovarianceTerm of_contexts{.left = repeated(one, count(designs)),
                                   .right = view(average.with_inducing.own),
                                   .weights = one};
  Dense result(designs.inputs.rows(), index(weights_.size()));
  algebra_.covariance(std::array{terms.additive, terms.pairs, terms.linear, terms.radial[0],
                                 terms.radial[1], of_contexts},
                      view(result), Entries::all);
  design_.add_own_effects(designs, inducing_.design, view(result));
  return result;
}

Vector Conditional::prior_variances(const Sites& designs, const Average& average) const {
  const auto [own, linear] = design_.diagonal(algebra_, designs);
  double rest = average.own + design_.own_effect();
  for (size_t k = 0; k < scales; ++k) rest += design_.radial(k) * average.radial[k];
  return (own + average.linear * linear).array() + rest;
}

std::array<CovarianceTerm, 5> Conditional::prior_terms(const Sites& rows, const Sites& cols,
                                                       const Average& average) const {
  Terms terms = design_.terms(rows, cols);
  terms.linear.scale *= average.linear;
  for (size_t k = 0; k < scales; ++k) terms.radial[k].scale *= average.radial[k];
  return {terms.additive, terms.pairs, terms.linear, terms.radial[0], terms.radial[1]};
}

Moments Conditional::means(const Sites& designs, const Average& average) {
  return posterior(prior_variances(designs, average), with_inducing(designs, average));
}

Moments Conditional::differences(const Sites& designs, const Sites& base, const Average& average) {
  Dense shared = with_inducing(designs, average);
  const Dense from = with_inducing(base, average);
  for (Index col = 0; col < shared.cols(); ++col) shared.col(col).array() -= from(0, col);
  Vector with_base = weighted_sums(algebra_, prior_terms(designs, base, average), std::array{1.0});
  design_.add_own_effects(designs, base, view(with_base));
  const double rest = prior_variances(base, average)[0] - 2 * average.own;
  return posterior((prior_variances(designs, average) - 2 * with_base).array() + rest,
                   std::move(shared));
}

Moments Conditional::beside(const Sites& designs, const Average& average, NumberSpan weights) {
  const Dense among = both_.between(algebra_, inducing_.both, inducing_.both);
  const Vector from = times(algebra_, view(among), weights);
  Dense shared = with_inducing(designs, average);
  const Vector with_base = times(algebra_, view(shared), weights);
  shared.rowwise() -= from.transpose();
  return posterior(
      (prior_variances(designs, average) - 2 * with_base).array() + from.dot(as_vector(weights)),
      std::move(shared));
}

double Conditional::jackknife_variance(const Sites& designs, const Average& average,
                                       NumberSpan factors) const {
  const Dense shared = with_inducing(designs, average);
  const Vector sum = times(algebra_, view(shared).transposed(), factors);
  double variance = 0;
  for (size_t k = 0; k < process_.jackknife.rows(); ++k)
    variance += std::pow(dot(process_.jackknife.row(k), as_span(sum)), 2);
  return variance;
}

Dense Conditional::covariance(const Sites& designs, const Average& average) {
  const Dense shared = with_inducing(designs, average);
  Dense solved = shared;
  explain(solved, true);
  Dense result = Dense::Zero(shared.rows(), shared.rows() + 1);
  const View square = view(result).some_cols(0, count(designs));
  algebra_.covariance(prior_terms(designs, designs, average), square, Entries::all);
  design_.add_own_effects(designs, designs, square);
  result.array() += average.own;
  algebra_.add_product(square, -1, view(shared), view(solved).transposed(), Entries::all);
  result.rightCols(1) = times(algebra_, view(shared), weights_);
  return result;
}

// The variance is k(x, x) - c' B c. Each half's gradient is twice that along its left point alone.
Dense Conditional::variances_with_gradients(const Sites& designs, const Average& average) {
  const Index inputs = designs.inputs.cols();
  Dense result = Dense::Zero(designs.inputs.rows(), 1 + inputs);
  Dense factors = with_inducing(designs, average);
  result.col(0) = prior_variances(designs, average) - explain(factors, true);

  const Vector linear = design_.diagonal(algebra_, designs).linear.array() + average.linear;
  for (Index k = 0; k < inputs; ++k)
    result.col(1 + k) = as_vector(design_.pair())[k] * designs.inputs.col(k).cwiseProduct(linear);
  Dense along_features = scaled_cols(designs.features, design_.feature_weights());

  const View gradients = view(result).some_cols(1, static_cast<size_t>(inputs));
  const Terms terms = averaged(design_.terms(designs, inducing_.design), average);
  const auto subtract = [&](CovarianceTerm term, View from) {
    term.scale = -term.scale;
    algebra_.covariance_gradient(term, view(factors), {}, from);
  };
  subtract(terms.additive, view(along_features));
  for (const CovarianceTerm& term : {terms.pairs, terms.linear, terms.radial[0], terms.radial[1]})
    subtract(term, gradients);
  add_along_inputs(process_.basis, designs, view(along_features), gradients);
  result.rightCols(inputs) *= 2;
  return result;
}

}  // namespace sobbo::engine::gp
