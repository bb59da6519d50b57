// Descent under constraints on outcomes, by the augmented Lagrangian method (Nocedal and Wright,
// 2006, chapter 17).
#pragma once

#include "engine/search/descent.hpp"
#include "engine/search/objective.hpp"
#include "engine/support/runtime.hpp"

namespace sobbo::engine {

/// How thorough a descent is.
struct Stage {
  const Contexts& contexts;  ///< what its ends are valued on
  size_t sampled;            ///< how many of them its gradients use
  size_t iterations;
  bool final;
  const Contexts* pool = nullptr;  ///< if set, the gradients' contexts are drawn from these instead
};

class AugmentedLagrangian {
 public:
  /// Both references must outlive this object.
  AugmentedLagrangian(const Runtime& runtime, Objective& objective,
                      std::vector<Constraint> constraints = {})
      : runtime_(runtime), objective_(objective), constraints_(std::move(constraints)) {}

  [[nodiscard]] const Runtime& runtime() const { return runtime_; }

  /// Whether a descent takes one round: there is no constraint, and the objective is smooth.
  [[nodiscard]] bool is_simple() const;

  /// About `count` of the contexts, to stand for all of them near `designs`.
  Contexts sample(const Contexts& all, size_t count, const Matrix& designs);

  /// Descends in rounds, each with sharper corners and a larger penalty parameter, and updates the
  /// multipliers after each. Rough descents that meet give one end between them.
  Matrix descend(Region& region, Matrix designs, const Stage& stage);

  /// The objective, plus a penalty that ranks every design that breaks a limit after the rest.
  Numbers merits(const Matrix& designs, const Stage& stage);

  /// The most by which each design breaks a limit, or 0.
  Numbers breaches(const Matrix& designs, const Contexts& contexts, bool lenient = false);

  /// Descents aim this far inside each limit, to leave room for rounding.
  void keep_clear(double margin) { margin_ = margin; }

 private:
  /// By how much each design passes each constraint's bound.
  Matrix excesses(const Matrix& designs, const Contexts& contexts, bool with_margin);
  /// The multiplier update, which is also the slope of the constraint's term.
  [[nodiscard]] double next_multiplier(size_t k, double multiplier, double penalty,
                                       double excess) const;
  Matrix one_round(Region& region, const Matrix& designs, const Matrix& multipliers,
                   const Matrix& excess, double penalty, const Stage& stage);

  const Runtime& runtime_;
  Objective& objective_;
  std::vector<Constraint> constraints_;
  double margin_ = 0;
};

}  // namespace sobbo::engine
