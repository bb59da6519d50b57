// All that was learned of the outcome: networks and a Gaussian process, with their weights.
#pragma once

#include "engine/gp/posterior.hpp"
#include "engine/methods/fitted.hpp"

namespace sobbo::engine {

/// The 95th percentile of the standard normal distribution.
inline constexpr double normal_95 = 1.6448536269514722;

struct Ensemble {
  std::vector<FittedNetwork> networks;
  std::vector<double> weights;  ///< each network's share in the estimate
  /// It has the rest of the estimate, and gives every interval its width. Older models have none.
  gp::Process process;
  /// The share that held-out rows give the networks beside the process. Intervals centre on it.
  double trust = 0;
  /// A new run falls this many of its standard deviations below or above its forecast 1 time in 20.
  double low_tail = normal_95;
  double high_tail = normal_95;
  bool shows_signal = true;  ///< whether it forecast held-out rows better than their mean did
};

inline bool has_process(const Ensemble& ensemble) { return !ensemble.process.members.empty(); }

double network_share(const Ensemble& ensemble);

/// The ensemble's estimate.
class Blend final : public Surrogate {
 public:
  /// `past` are the table's own contexts. All arguments must outlive this object.
  Blend(const Runtime& runtime, const Ensemble& ensemble, const Contexts& past);

  /// The most contexts that any of its networks is run on, for a mean over these.
  [[nodiscard]] size_t contexts_run(const Contexts& contexts) const;

  std::vector<double> values(const Matrix& points) override;
  std::vector<double> mean_values(const Matrix& designs, const Contexts& contexts) override;
  Matrix mean_gradients(const Matrix& designs, const Contexts& contexts) override;
  Matrix grid(const Matrix& designs, const Contexts& contexts) override;
  Matrix weighted_gradients(const Matrix& designs, const Contexts& contexts,
                            const Matrix& weights) override;

  /// Null if there is no process.
  [[nodiscard]] gp::Posterior* posterior() const { return posterior_.get(); }

  /// One quantity as the parts see it.
  struct Opinion {
    double value = 0;         ///< the estimate
    double centre = 0;        ///< the mean of the parts by `Ensemble::trust`
    double disagreement = 0;  ///< their variance about it
  };

  /// `ask` gives a part's estimate of each of some quantities. It may be called for several at
  /// once.
  std::vector<Opinion> opinions(const std::function<std::vector<double>(Surrogate&)>& ask);

 private:
  struct Part {
    Surrogate* surrogate;
    double weight;
    double trust;
  };

  using Ask = std::function<std::vector<double>(Surrogate&)>;

  /// Each part's answer. With `weighted`, those that have no weight give none.
  std::vector<std::vector<double>> answers(const Ask& ask, bool weighted);
  std::vector<double> sum(const Ask& ask);
  Matrix sum(size_t rows, size_t cols, const std::function<Matrix(Surrogate&)>& ask);

  const Runtime& runtime_;
  const Ensemble& ensemble_;
  const Contexts& past_;
  std::vector<std::unique_ptr<Surrogate>> networks_;
  std::unique_ptr<gp::Posterior> posterior_;
  std::vector<Part> parts_;
};

}  // namespace sobbo::engine
