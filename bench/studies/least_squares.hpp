// The plane that fits a data set best: what can be known of a gradient with no network.
#pragma once

#include <memory>

#include "engine/methods/surrogate.hpp"

namespace sobbo::bench {

std::unique_ptr<engine::Surrogate> fit_plane(const engine::Dataset& data);

}  // namespace sobbo::bench
