// One figure for a design from its outcomes in the contexts.
#pragma once

#include <optional>

#include "engine/methods/surrogate.hpp"
#include "sobbo/search.hpp"

namespace sobbo::engine {

/// The loss in one context is `sign` times the outcome or, with a target, the distance from it.
struct Criterion {
  Risk risk = Risk::mean;
  double tail = 1;  ///< for `Risk::cvar`, the share of the contexts that counts
  std::optional<double> target = {};
  double sign = 1;
};

/// Whether the figure is the outcome's mean, or that negated.
inline bool is_plain(const Criterion& criterion) {
  return criterion.risk == Risk::mean && !criterion.target;
}

/// The mean loss of the contexts that count. With a target and `Risk::mean`, the root mean square.
double figure(const Criterion& criterion, std::span<const double> outcomes,
              std::span<const double> weights);

/// Each context's share in that figure.
std::vector<double> shares(const Criterion& criterion, std::span<const double> outcomes,
                           std::span<const double> weights);

/// A model's figure, in the place of its mean. With a target and `Risk::mean` it is the variance
/// across contexts instead: the search holds the mean itself on the target.
class Measure final : public Surrogate {
 public:
  /// `model` must outlive this object.
  Measure(Surrogate& model, const Criterion& criterion) : model_(model), criterion_(criterion) {}

  /// Whether the figure has corners, where the worst contexts change.
  [[nodiscard]] bool has_corners() const { return criterion_.risk != Risk::mean; }

  /// Gradients round the corners off, over about this much of the outcome.
  void smooth(double width) { width_ = width; }

  /// About `count` contexts that stand for `all` near `designs`. Most are those in which some of
  /// the designs do badly, now or in an earlier call.
  Contexts sample(const Contexts& all, size_t count, const Matrix& designs);

  std::vector<double> values(const Matrix& points) override { return model_.values(points); }
  std::vector<double> mean_values(const Matrix& designs, const Contexts& contexts) override;
  Matrix mean_gradients(const Matrix& designs, const Contexts& contexts) override;

 private:
  /// Turns one design's outcomes into the figure's derivatives by them.
  void differentiate(std::span<double> outcomes, std::span<const double> weights) const;

  Surrogate& model_;
  Criterion criterion_;
  double width_ = 0.01;
  std::vector<double> weighed_;  ///< the weights of the contexts that `bad_` is about
  std::vector<bool> bad_;
};

}  // namespace sobbo::engine
