// Asking a fitted Gaussian process: its mean as a surrogate, and how sure it is.
#pragma once

#include <memory>

#include "engine/gp/process.hpp"
#include "engine/methods/surrogate.hpp"
#include "engine/support/runtime.hpp"

namespace sobbo::engine::gp {

/// Each variance covers both the doubt within a member and the members' disagreement.
class Posterior : public Surrogate {
 public:
  /// Of one new run at each point: the doubt about its mean, and its noise.
  virtual std::vector<double> run_variances(const Matrix& points) = 0;

  /// Of each design's mean over the contexts.
  virtual std::vector<double> mean_variances(const Matrix& designs, const Contexts& contexts) = 0;

  /// Of that mean less the first design's.
  virtual std::vector<double> difference_variances(const Matrix& designs,
                                                   const Contexts& contexts) = 0;

  /// The variance between contexts of each design's estimated outcome.
  virtual std::vector<double> context_variances(const Matrix& designs,
                                                const Contexts& contexts) = 0;

  /// A quick estimate of the standard deviation of each design's mean, from a few members.
  virtual std::vector<double> doubts(const Matrix& designs, const Contexts& contexts) = 0;
  virtual Matrix doubt_gradients(const Matrix& designs, const Contexts& contexts) = 0;
};

/// Both arguments must outlive the result.
std::unique_ptr<Posterior> make_posterior(const Runtime& runtime, const Process& process);

}  // namespace sobbo::engine::gp
