// The posterior under one kernel.
#pragma once

#include "engine/gp/covariance.hpp"

namespace sobbo::engine::gp {

/// Points as each side sees them.
struct Anchors {
  Sites both;
  Sites design;
  Sites context;
};

Anchors make_anchors(const Process& process);

/// The context side's terms, averaged over some contexts.
struct Average {
  Terms with_anchors;  ///< one row
  Terms with_itself;   ///< one number
};

struct Moments {
  Vector mean;
  Vector variance;
};

/// The arguments of the constructor must outlive it. Only the variances need a factorisation.
class Belief {
 public:
  Belief(const Process& process, const Member& member, const Anchors& anchors)
      : process_(process),
        kernel_(member.kernel),
        weights_(view(member.weights)),
        anchors_(anchors) {}

  [[nodiscard]] double batch_noise() const { return kernel_.batch_noise; }

  [[nodiscard]] Vector values(const Sites& points) const;
  /// The variance includes the noise.
  Moments runs(const Sites& points);

  /// Only variances read `Average::with_itself`, whose cost grows with the square of the contexts.
  [[nodiscard]] Average average(const Sites& contexts, const Vector& shares, bool itself) const;

  [[nodiscard]] Vector means(const Sites& designs, const Average& average) const;
  [[nodiscard]] Dense gradients(const Sites& designs, const Average& average) const;
  /// The covariance of the designs' means.
  Dense covariances(const Sites& designs, const Average& average);
  /// Their variances in the first column, and those variances' gradients in the others.
  Dense variances_with_gradients(const Sites& designs, const Average& average);

  /// The estimate for each design in each context.
  [[nodiscard]] Dense across(const Sites& designs, const Sites& contexts) const;
  /// The gradient of each row of `across`, dotted with its row of `shares`.
  [[nodiscard]] Dense gradients(const Sites& designs, const Sites& contexts,
                                const Dense& shares) const;

 private:
  /// B c, where c' B c is the variance that the runs explain of something whose covariances with
  /// the anchors are the column c.
  Dense explain(const Dense& columns);

  const Process& process_;
  const Kernel& kernel_;
  Vector weights_;
  const Anchors& anchors_;
  Dense factor_;
  Dense precision_;
};

}  // namespace sobbo::engine::gp
