// What some runs say under one kernel.
#pragma once

#include "engine/gp/covariance.hpp"
#include "engine/gp/runs.hpp"

namespace sobbo::engine::gp {

struct Block {
  Sites sites;
  Vector repeats;
  Vector means;
  Vector scatter;
};

Block make_block(const Basis& basis, const Dataset& data, std::span<const Run> runs);

/// The noise variance of each run's mean.
Vector noise_of_means(Algebra& algebra, const Kernel& kernel, const Sites& sites,
                      const Vector& repeats);

/// The Cholesky factor of the covariance of runs' means, in the lower triangle.
Dense factorise(Algebra& algebra, const Kernel& kernel, const Sites& sites, const Vector& repeats);

struct Evidence {
  double value = 0;  ///< the log likelihood, up to a constant
  /// Its derivatives: along the noise and its trend, and along the logarithm of all else.
  Kernel gradient;
};

Evidence evidence(Algebra& algebra, const Kernel& kernel, const Block& block);

/// The forecast of each run's mean from all the others.
struct LeftOut {
  Vector mean;
  Vector deviation;
};

LeftOut leave_one_out(Algebra& algebra, const Kernel& kernel, const Block& block);

}  // namespace sobbo::engine::gp
