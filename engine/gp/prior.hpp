// Which kernels are plausible before any outcome is seen.
#pragma once

#include "engine/gp/process.hpp"
#include "engine/problem/dataset.hpp"
#include "engine/problem/encoding.hpp"

namespace sobbo::engine::gp {

/// Turns a position, which is a list of independent standard normal numbers, into a kernel.
class Prior {
 public:
  /// With `batches`, repeats of a run may share some of their noise.
  Prior(const Encoding& encoding, const Dataset& data, bool batches);

  [[nodiscard]] const Basis& basis() const { return basis_; }
  [[nodiscard]] size_t size() const;
  /// A position ends with the noise's trend, from here.
  [[nodiscard]] size_t first_trend() const { return noise_place(0); }

  [[nodiscard]] Kernel kernel(std::span<const double> position) const;

  /// The chain rule, from `Evidence::gradient` to a gradient along the position.
  [[nodiscard]] std::vector<double> pull_back(std::span<const double> position,
                                              const Kernel& gradient) const;

 private:
  [[nodiscard]] std::vector<double> relevance(std::span<const double> position) const;
  [[nodiscard]] size_t noise_place(size_t input) const;

  Basis basis_;
  std::vector<size_t> column_of_;   ///< for each input; columns that never vary are not counted
  std::vector<double> noise_unit_;  ///< for each input, the scale of the noise's slope along it
  size_t columns_ = 0;
  size_t design_columns_ = 0;
  double bowl_inputs_ = 0;
  double trend_unit_ = 0;  ///< 0 keeps the noise even
  bool batches_;
};

}  // namespace sobbo::engine::gp
