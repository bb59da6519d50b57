// How far each setting of an answer may move, and how much it matters.
#pragma once

#include "engine/model/state.hpp"

namespace sobbo::engine {

/// `plain` is the design of `result`, which needs its gain. `blend` is the state's ensemble.
std::vector<Latitude> latitudes(const Runtime& runtime, const Model::State& state, Blend& blend,
                                std::span<const Bound> bounds, std::span<const double> plain,
                                const Result& result);

}  // namespace sobbo::engine
