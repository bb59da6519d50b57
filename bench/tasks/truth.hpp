// What an experiment really gives. Every design and context input lies in [-1, 1].
#pragma once

#include <functional>
#include <memory>

#include "engine/problem/contexts.hpp"
#include "kernels/random.hpp"

namespace sobbo::bench {

using engine::Matrix;
using kernels::Random;
using std::size_t;
using Point = std::span<const double>;

class Truth {
 public:
  Truth() = default;
  Truth(const Truth&) = delete;
  Truth& operator=(const Truth&) = delete;
  virtual ~Truth() = default;

  /// Each design's outcome, averaged over `contexts` and over any randomness.
  virtual std::vector<double> means(const Matrix& designs, const Matrix& contexts) = 0;

  /// The gradients of `means`. Unless overridden, they are its central differences.
  virtual Matrix gradients(const Matrix& designs, const Matrix& contexts);

  /// One run for each row of `designs`, in the same row of `contexts`.
  virtual std::vector<double> runs(const Matrix& designs, const Matrix& contexts,
                                   Random& random) = 0;
};

using Formula = std::function<double(Point design, Point context)>;
using Simulation = std::function<double(Point design, Point context, Random& random)>;

/// A truth whose mean has a formula. Without a simulation, a run gives that mean.
std::unique_ptr<Truth> from_formula(Formula mean, Simulation run = {});

Matrix side_by_side(const Matrix& designs, const Matrix& contexts);
engine::Contexts equally(const Matrix& contexts);

struct Range {
  double low = 0;
  double high = 1;
};

/// Maps [-1, 1] onto the range.
inline double within(Range range, double input) {
  return range.low + (range.high - range.low) * (input + 1) / 2;
}

}  // namespace sobbo::bench
