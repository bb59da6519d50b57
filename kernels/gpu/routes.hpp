// Which route a network takes, among those that pass their self-test on the card.
#pragma once

#include <optional>
#include <vector>

#include "kernels/gpu/gpu.hpp"

namespace sobbo::kernels::gpu {

/// The kernels of a route that disagree with the reference. A process tests each route of a card
/// once. Throws if the test cannot run.
std::vector<std::string> failed_kernels(const Card& card, Route route);

/// Throws, naming them, if there are any such kernels.
void require_agreement(const Card& card, Route route);

/// The routes that fit, the preferred one first. Nothing is timed, so that runs repeat.
std::vector<Route> candidates(const Shape& shape, const Card& card);

/// A back end that takes `only`, or else the first candidate that passes. It adds a warning for
/// each that does not, and throws if none is left. `warnings` must outlive it.
std::unique_ptr<Backend> make_tested_backend(std::optional<Route> only,
                                             std::vector<std::string>& warnings);

}  // namespace sobbo::kernels::gpu
