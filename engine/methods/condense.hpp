// Fewer evaluations for a network's mean, at an error far below its interval: see docs/method.md.
#pragma once

#include "engine/methods/fitted.hpp"
#include "engine/problem/encoding.hpp"
#include "engine/support/runtime.hpp"

namespace sobbo::engine {

/// Sets each network's `nodes` and `stand_ins`, where fewer will do. `noise` is the variance of one
/// of `data`'s runs.
void condense(const Runtime& runtime, const Encoding& encoding, const Dataset& data,
              const Contexts& contexts, double noise, std::span<FittedNetwork> networks);

}  // namespace sobbo::engine
