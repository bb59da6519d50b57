// The log marginal likelihood with its gradient, and leave-one-out forecasts (Rasmussen and
// Williams, 2006, equations 5.9 and 5.12).
#pragma once

#include "engine/support/rows.hpp"
#include "engine/surrogates/gp/covariance.hpp"

namespace sobbo::engine::gp {

struct Replicates {
  size_t row = 0;  ///< one that has its inputs
  double repeats = 0;
  double mean = 0;
  double scatter = 0;         ///< the repeats' sum of squares about their mean
  double known_variance = 0;  ///< of the mean, from `Dataset::known_variances`
};

/// The runs among `rows`, in their order or that of `sort_runs`. If they are many and no run's
/// repeats differ, those are copies that tell nothing of the noise, and each run counts once.
std::vector<Replicates> runs_among(const Dataset& data, const RowGroups& groups,
                                   std::span<const size_t> rows);

/// Puts runs that depend on each other in the order of `by_occasion`.
void sort_runs(const Dataset& data, std::vector<Replicates>& runs);

Occasions occasions_of(const Dataset& data, std::span<const Replicates> runs);
Matrix inputs_of(const Dataset& data, std::span<const Replicates> runs);

struct Block {
  Sites sites;
  Vector repeats;
  Vector means;
  Vector scatter;
  Vector known_variances;  ///< empty for none
  Occasions occasions = {};
};

Block make_block(const Basis& basis, const Dataset& data, std::span<const Replicates> runs);

/// The noise variance of each run's mean.
Vector noise_of_means(Algebra& algebra, const Hyperparameters& theta, const Block& block);

/// The Cholesky factor of the covariance of runs' means, in the lower triangle.
Dense factorise(Algebra& algebra, const Hyperparameters& theta, const Block& block);

struct MarginalLikelihood {
  double value = 0;  ///< up to a constant
  /// Its derivatives: along the noise and its trend, and along the logarithm of all else.
  Hyperparameters gradient;
};

MarginalLikelihood marginal_likelihood(Algebra& algebra, const Hyperparameters& theta,
                                       const Block& block);

/// The forecast of each run's mean from all the others.
struct LeftOut {
  Vector mean;
  Vector deviation;
};

LeftOut leave_one_out(Algebra& algebra, const Hyperparameters& theta, const Block& block);

}  // namespace sobbo::engine::gp
