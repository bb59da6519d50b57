#include "engine/methods/stopping.hpp"

#include <algorithm>

namespace sobbo::engine {
namespace {

constexpr std::size_t first_checkpoint = 100;
/// A field that varies this much has left the first stage.
constexpr double curved = 0.1;
/// A field that is still constant after this many steps is so because the outcome is linear.
constexpr std::size_t settled_steps = 1500;
/// Sooner than this, the luck of the batches moves the optimum more than it moves held-out error.
constexpr double fewest_passes = 8;
/// A fall in error by a smaller factor is no reason to go on.
constexpr double progress = 0.99;
constexpr std::size_t patience_factor = 2;
constexpr std::size_t patience_steps = 500;

std::span<const Checkpoint> eligible(std::span<const Checkpoint> history) {
  const auto first = std::ranges::find_if(history, [](const Checkpoint& point) {
    return past_constant_stage(point) &&
           (point.passes >= fewest_passes || point.steps >= settled_steps);
  });
  return history.subspan(static_cast<std::size_t>(first - history.begin()));
}

}  // namespace

std::size_t next_checkpoint(std::size_t steps) {
  return std::max(first_checkpoint, (steps * 13 / 10 + 9) / 10 * 10);
}

bool past_constant_stage(const Checkpoint& point) {
  // Earlier, the variation is still that of the random first weights.
  return point.steps >= first_checkpoint &&
         (point.variation >= curved || point.steps >= settled_steps);
}

Checkpoint best_checkpoint(std::span<const Checkpoint> history) {
  const auto candidates = eligible(history);
  return candidates.empty() ? history.back() : std::ranges::min(candidates, {}, &Checkpoint::error);
}

bool should_stop(std::span<const Checkpoint> history) {
  const auto candidates = eligible(history);
  if (candidates.empty()) return false;
  Checkpoint mark = candidates.front();
  for (const Checkpoint& point : candidates) {
    if (point.error < progress * mark.error) mark = point;
  }
  return history.back().steps >= patience_factor * mark.steps + patience_steps;
}

}  // namespace sobbo::engine
