// A fitted stand-in for the experiment, in the engine's units.
#pragma once

#include "engine/problem/contexts.hpp"

namespace sobbo::engine {

class Surrogate {
 public:
  Surrogate() = default;
  Surrogate(const Surrogate&) = delete;
  Surrogate& operator=(const Surrogate&) = delete;
  virtual ~Surrogate() = default;

  /// The outcome at each row of design and context inputs.
  virtual std::vector<double> values(const Matrix& points) = 0;

  /// For each design, the outcome's gradient along the design inputs, averaged over the contexts.
  virtual Matrix mean_gradients(const Matrix& designs, const Contexts& contexts) = 0;

  /// For each design, the outcome averaged over the contexts.
  virtual std::vector<double> mean_values(const Matrix& designs, const Contexts& contexts);

  /// The outcome with a row for each design and a column for each context.
  virtual Matrix grid(const Matrix& designs, const Contexts& contexts);

  /// Like `mean_gradients`, but each design has its own row of `weights`, of any sign and sum.
  virtual Matrix weighted_gradients(const Matrix& designs, const Contexts& contexts,
                                    const Matrix& weights);
};

}  // namespace sobbo::engine
