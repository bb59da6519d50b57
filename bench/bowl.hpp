// The table that the training benchmarks fit: 128 noisy rows of a bowl in 3 settings and 3
// contexts.
#pragma once

#include <array>

#include "engine/problem/dataset.hpp"
#include "sobbo/sobbo.hpp"

namespace sobbo::bench {

/// The outcome is the sum over i of (design_i - centre_i - 0.4 context_i)^2, on [-1, 1]^6, plus
/// noise with half its variance. The seed also places the centre.
class Bowl {
 public:
  explicit Bowl(std::uint64_t seed);

  [[nodiscard]] const Table& table() const { return table_; }
  static Problem problem();
  [[nodiscard]] engine::Dataset dataset() const;

  /// 0 at the best design, and 1 for a random one.
  [[nodiscard]] double regret_left(const Result& result) const;
  /// The mean cosine between the model's design gradient and the true one, at fresh points.
  [[nodiscard]] double cosine(const Model& model) const;

 private:
  static constexpr std::size_t settings = 3;
  using Columns = std::array<std::vector<double>, 2 * settings>;

  static Table to_table(const Columns& columns);
  [[nodiscard]] double offset(const Columns& columns, std::size_t row, std::size_t setting) const;

  std::array<double, settings> centre_{};
  Table table_;
  Columns fresh_;
};

}  // namespace sobbo::bench
