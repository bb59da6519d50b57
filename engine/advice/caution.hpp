// Caution: penalties that keep the answer near well-tested designs, and fade as the rows grow. This
// is the pessimism principle (Jin, Yang and Wang, 2021).
#pragma once

#include "engine/ensemble/predictive.hpp"
#include "engine/search/objective.hpp"
#include "engine/search/region.hpp"

namespace sobbo::engine {

/// What remains of a prior curvature after `rows` runs whose residual variance is `noise`.
double prior_curvature(double noise, size_t rows);

struct Penalties {
  /// Times the squared distance of the numeric inputs from those of the average run. An input with
  /// only two tested values is left alone: it may be a switch, and nothing is known of its middle.
  double curvature = 0;
  /// The confidence-bound penalty: this times the standard deviation of the mean of `outcome`.
  double deviations = 0;
  Predictive* outcome = nullptr;
  /// Each adds its expected loss, which fades out within its reach.
  std::vector<WildRun> failures = {};
  std::vector<size_t> barred = {};  ///< the inputs of levels that lose to any other
};

class Penalised final : public Objective {
 public:
  /// `objective` must outlive this object.
  Penalised(Objective& objective, Penalties penalties, const Region& region,
            const TestedDesigns& tested);

  Numbers values(const Matrix& designs, const Contexts& contexts) override;
  Matrix gradients(const Matrix& designs, const Contexts& contexts) override;

  /// Whether the design lies within the reach of a run that failed.
  [[nodiscard]] bool is_near_failure(NumberSpan design) const;

  [[nodiscard]] size_t cost(const Contexts& all) const override { return objective_.cost(all); }
  Contexts sample(const Contexts& all, size_t count, const Matrix& designs) override {
    return objective_.sample(all, count, designs);
  }
  [[nodiscard]] bool is_smooth() const override { return objective_.is_smooth(); }
  void smooth(double width) override { objective_.smooth(width); }

 private:
  Objective& objective_;
  Penalties penalties_;
  std::vector<size_t> inputs_;
  Numbers middle_;  ///< for each design input
};

}  // namespace sobbo::engine
