// What a search minimises, and the limits on outcomes that it must keep to.
#pragma once

#include "engine/search/descent.hpp"
#include "engine/search/measure.hpp"
#include "engine/support/runtime.hpp"

namespace sobbo::engine {

/// `sign` times an outcome's mean must not exceed `bound`, or should equal it.
struct Requirement {
  Surrogate* outcome = nullptr;
  double sign = 1;
  double bound = 0;
  bool equality = false;
  /// If set, what must not exceed the bound is this instead: that mean with a margin for doubt.
  std::function<std::vector<double>(const Matrix&, const Contexts&)> guarded = {};
};

/// How thorough a descent is.
struct Stage {
  const Contexts& contexts;  ///< what its ends are valued on
  size_t sampled;            ///< how many of them its gradients use
  size_t iterations;
  bool final;
  const Contexts* pool = nullptr;  ///< if set, the gradients' contexts are drawn from these instead
};

class Aim {
 public:
  /// `measure`, if any, is the one that `loss` rests on. All must outlive this object.
  Aim(const Runtime& runtime, Surrogate& loss, Measure* measure = nullptr,
      std::vector<Requirement> requirements = {})
      : runtime_(runtime), loss_(loss), measure_(measure), requirements_(std::move(requirements)) {}

  [[nodiscard]] const Runtime& runtime() const { return runtime_; }

  /// Whether a descent takes one round: there is no requirement, and the loss is smooth.
  [[nodiscard]] bool is_simple() const;

  /// About `count` of the contexts, to stand for all of them near `designs`.
  Contexts sample(const Contexts& all, size_t count, const Matrix& designs);

  /// Descends in rounds, each with sharper corners and with the requirements' multipliers brought
  /// up to date (an augmented Lagrangian). Rough descents that meet give one end between them.
  Matrix descend(Region& region, Matrix designs, const Stage& stage);

  /// The loss, plus a penalty that puts every design that breaks a limit after all that do not.
  std::vector<double> merits(const Matrix& designs, const Stage& stage);

  /// The most by which each design breaks a limit, or 0.
  std::vector<double> breaches(const Matrix& designs, const Contexts& contexts);

  /// Descents aim this far inside each limit, to leave room for rounding.
  void keep_clear(double margin) { margin_ = margin; }

 private:
  /// By how much each design passes each requirement's bound.
  Matrix excesses(const Matrix& designs, const Contexts& contexts, bool guarded);
  /// The slope of a requirement's penalty, which is also its next multiplier.
  [[nodiscard]] double pull(size_t k, double multiplier, double stiffness, double excess) const;
  Matrix one_round(Region& region, const Matrix& designs, const Matrix& multipliers,
                   const Matrix& excess, double stiffness, const Stage& stage);

  const Runtime& runtime_;
  Surrogate& loss_;
  Measure* measure_;
  std::vector<Requirement> requirements_;
  double margin_ = 0;
};

}  // namespace sobbo::engine
