// A walk among the kernels that some runs make plausible.
#pragma once

#include "engine/gp/prior.hpp"
#include "engine/gp/runs.hpp"
#include "kernels/algebra.hpp"
#include "kernels/random.hpp"

namespace sobbo::engine::gp {

/// A step looks at this many runs at most, drawn anew each time.
inline constexpr size_t block_runs = 256;

class Chain {
 public:
  /// Starts at the prior's median. Both references must outlive the chain.
  Chain(kernels::Algebra& algebra, const Prior& prior, std::uint64_t seed);

  /// One step of Adam toward the most probable kernel. `progress` runs from 0 to 1.
  void climb(const Dataset& data, std::span<const Run> runs, double progress);

  /// One step of Langevin dynamics, whose positions sample the posterior of the kernel.
  void wander(const Dataset& data, std::span<const Run> runs);

  [[nodiscard]] const std::vector<double>& position() const { return position_; }
  [[nodiscard]] Kernel kernel() const { return prior_.kernel(position_); }

 private:
  std::vector<double> gradient(const Dataset& data, std::span<const Run> runs);
  void move(size_t i, double step);

  kernels::Algebra& algebra_;
  const Prior& prior_;
  kernels::Random random_;
  std::vector<double> position_;
  std::vector<double> drift_;     ///< a running mean of the gradient
  std::vector<double> squares_;   ///< and of its square
  std::vector<double> momentum_;  ///< in units of the posterior's width
  double steps_ = 0;
};

}  // namespace sobbo::engine::gp
