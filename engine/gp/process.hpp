// A fitted Gaussian process as plain data: see docs/method.md.
#pragma once

#include <cstdint>

#include "engine/support/matrix.hpp"

namespace sobbo::engine::gp {

enum class Kind : std::uint8_t {
  level,       ///< of a category: 0 or 1
  two_valued,  ///< a number of which only the ends were tested
  number,
};

/// The features that the additive part is a sum of. The first is the bowl: the sum of the design
/// numbers' squares. Then each input has its own: itself and, unless it is a level, its square and
/// `waves` cosines.
struct Basis {
  std::vector<Kind> kinds;  ///< for each input
  size_t design_inputs = 0;
  size_t waves = 0;
};

inline size_t feature_count(const Basis& basis, size_t input) {
  return basis.kinds[input] == Kind::level ? 1 : 2 + basis.waves;
}

/// The bowl, and the features of the first `inputs`.
inline size_t features_before(const Basis& basis, size_t inputs) {
  size_t count = 1;
  for (size_t input = 0; input < inputs; ++input) count += feature_count(basis, input);
  return count;
}

/// A prior for the outcome: a constant, an additive part, products of two inputs, a smooth function
/// of all of them, and noise.
struct Kernel {
  std::vector<double> additive;   ///< the variance of each feature's coefficient
  std::vector<double> pair;       ///< that of inputs i and j's product is pair[i] * pair[j]
  double joint = 0;               ///< the smooth function's variance
  std::vector<double> sharpness;  ///< its inverse squared length along each input
  /// The logarithm of a run's noise variance is `noise` plus 2 tanh(t / 2), where t is
  /// `noise_trend` times its features.
  double noise = 0;
  std::vector<double> noise_trend;
  double batch_noise = 0;  ///< a variance that the repeats of one run share
};

/// One plausible prior, and the posterior mean under it: `weights` times the anchors' covariances.
struct Member {
  Kernel kernel;
  std::vector<double> weights;
};

struct Process {
  Basis basis;
  Matrix anchors;               ///< the distinct runs, or a few that stand in for them
  std::vector<double> repeats;  ///< how often each was run; empty if they stand in
  /// If they stand in: the Cholesky factor of the whitened posterior precision, column by column.
  std::vector<double> precision;
  std::vector<Member> members;
};

}  // namespace sobbo::engine::gp
