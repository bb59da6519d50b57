#include "engine/gp/belief.hpp"

#include "engine/gp/evidence.hpp"

namespace sobbo::engine::gp {
namespace {

Terms weigh_rows(const Terms& all, const Vector& shares) {
  const Dense row = shares.transpose();
  return {times(row, all.own), times(row, all.linear), times(row, all.smooth)};
}

/// The context side of the covariance among `count` designs' means.
Terms among(const Average& average, Index count) {
  const Terms& one = average.with_itself;
  return {one.own.replicate(1, count), one.linear.replicate(1, count),
          one.smooth.replicate(1, count)};
}

}  // namespace

Anchors make_anchors(const Process& process) {
  return {make_sites(process.basis, Side::both, process.anchors),
          make_sites(process.basis, Side::design, process.anchors),
          make_sites(process.basis, Side::context, process.anchors)};
}

Dense Belief::explain(const Dense& columns) {
  if (!process_.repeats.empty()) {
    if (factor_.size() == 0) factor_ = factorise(kernel_, anchors_.both, view(process_.repeats));
    return solve(factor_, columns);
  }
  if (factor_.size() == 0) {
    factor_ = cholesky(covariance(kernel_, anchors_.both, anchors_.both));
    const Index size = factor_.rows();
    precision_ = Dense::Zero(size, size);
    for (Index col = 0, first = 0; col < size; first += size - col++)
      precision_.col(col).tail(size - col) = view(process_.precision).segment(first, size - col);
  }
  const Dense white = solve_lower(factor_, columns);
  return solve_upper(factor_, white - solve(precision_, white));
}

Vector Belief::values(const Sites& points) const {
  return times(covariance(kernel_, points, anchors_.both), weights_);
}

Moments Belief::runs(const Sites& points) {
  const Dense shared = covariance(kernel_, anchors_.both, points);
  const Vector explained = explain(shared).cwiseProduct(shared).colwise().sum();
  const Vector doubt = (variance(kernel_, points) - explained).cwiseMax(0);
  return {times(weights_.transpose(), shared).transpose(),
          (doubt + noise_variance(kernel_, points)).array() + kernel_.batch_noise};
}

Average Belief::average(const Sites& contexts, const Vector& shares, bool itself) const {
  Average result{weigh_rows(terms(kernel_, contexts, anchors_.context), shares), {}};
  if (!itself) return result;
  const Terms row = weigh_rows(terms(kernel_, contexts, contexts), shares);
  result.with_itself = {times(row.own, shares), times(row.linear, shares),
                        times(row.smooth, shares)};
  return result;
}

Vector Belief::means(const Sites& designs, const Average& average) const {
  return times(
      mean_covariance(kernel_, terms(kernel_, designs, anchors_.design), average.with_anchors),
      weights_);
}

Dense Belief::gradients(const Sites& designs, const Average& average) const {
  return mean_covariance_gradient(process_.basis, kernel_, designs, anchors_.design,
                                  terms(kernel_, designs, anchors_.design), average.with_anchors,
                                  weights_.transpose().replicate(designs.inputs.rows(), 1));
}

Dense Belief::covariances(const Sites& designs, const Average& average) {
  const Dense shared =
      mean_covariance(kernel_, terms(kernel_, designs, anchors_.design), average.with_anchors);
  return mean_covariance(kernel_, terms(kernel_, designs, designs),
                         among(average, designs.inputs.rows())) -
         times(shared, explain(shared.transpose()));
}

Dense Belief::variances_with_gradients(const Sites& designs, const Average& average) {
  const Index count = designs.inputs.rows();
  const Terms between = terms(kernel_, designs, anchors_.design);
  const Dense shared = mean_covariance(kernel_, between, average.with_anchors);
  const Dense factors = explain(shared.transpose()).transpose();
  const Terms within = terms(kernel_, designs, designs);
  const Terms contexts = among(average, count);
  Dense result(count, 1 + designs.inputs.cols());
  result.col(0) = mean_covariance(kernel_, within, contexts).diagonal() -
                  shared.cwiseProduct(factors).rowwise().sum();
  result.rightCols(designs.inputs.cols()) =
      2 * (mean_covariance_gradient(process_.basis, kernel_, designs, designs, within, contexts,
                                    Dense::Identity(count, count)) -
           mean_covariance_gradient(process_.basis, kernel_, designs, anchors_.design, between,
                                    average.with_anchors, factors));
  return result;
}

Dense Belief::across(const Sites& designs, const Sites& contexts) const {
  const Terms left = terms(kernel_, designs, anchors_.design);
  const Terms right = terms(kernel_, contexts, anchors_.context);
  Dense result =
      times_transposed(left.linear * weights_.asDiagonal(), right.linear) +
      kernel_.joint * times_transposed(left.smooth * weights_.asDiagonal(), right.smooth);
  result.rowwise() += times(right.own, weights_).col(0).transpose();
  result.colwise() += times(left.own, weights_).col(0);
  return result.array() + constant_variance * weights_.sum();
}

// `mean_covariance_gradient` takes shares that sum to 1. It is affine in the context side's terms,
// so for any other sum the part that needs no context is added in that many times, less one.
Dense Belief::gradients(const Sites& designs, const Sites& contexts, const Dense& shares) const {
  const Terms left = terms(kernel_, designs, anchors_.design);
  const Terms right = terms(kernel_, contexts, anchors_.context);
  const Dense factors = weights_.transpose().replicate(designs.inputs.rows(), 1);
  const auto with = [&](const Dense& linear, const Dense& smooth) {
    return mean_covariance_gradient(process_.basis, kernel_, designs, anchors_.design, left,
                                    {{}, linear, smooth}, factors);
  };
  const Dense none = Dense::Zero(1, weights_.size());
  const Vector more = shares.rowwise().sum().array() - 1;
  return with(times(shares, right.linear), times(shares, right.smooth)) +
         more.asDiagonal() * with(none, none);
}

}  // namespace sobbo::engine::gp
