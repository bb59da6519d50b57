// Moving settings of a design within the rules.
#pragma once

#include "engine/rules/system.hpp"

namespace sobbo::engine {

/// The other settings stay, but for those that an equation ties to the moved ones.
class Mover {
 public:
  /// `system` and `design` must outlive this object.
  Mover(const System& system, std::span<const double> design, std::vector<size_t> moved);

  /// With the allowed values nearest to these. Nothing if the constraints forbid it.
  [[nodiscard]] std::optional<std::vector<double>> at(std::span<const double> values) const;

 private:
  const System& system_;
  std::span<const double> design_;
  std::vector<size_t> moved_;
  std::vector<size_t> held_;
  bool coupled_ = false;
};

/// `design` first. Then come the other levels of one setting, or `steps` steps down to its farthest
/// value and as many up. These start small, and one that the rules forbid repeats the one before.
std::vector<std::vector<double>> designs_along(const System& system, std::span<const double> design,
                                               size_t moved, size_t steps);

}  // namespace sobbo::engine
