// Estimates with their 90% intervals, in the user's units: see docs/method.md.
#pragma once

#include "engine/model/state.hpp"

namespace sobbo::engine {

/// Of each design's mean outcome over the contexts. `blend` is the state's ensemble.
std::vector<Estimate> mean_estimates(const Model::State& state, Blend& blend,
                                     const Matrix& designs);

/// Of one new run at each row of design and context inputs.
std::vector<Estimate> run_estimates(const Model::State& state, Blend& blend, const Matrix& points);

/// Of the design that a search picked by moving `numbers` numeric settings. It picks where the
/// model errs in its favour, so the interval allows for a worse outcome than `mean_estimates` does.
Estimate picked_estimate(const Model::State& state, Blend& blend, const Matrix& design,
                         size_t numbers);

Estimate gain_over_average(const Encoding& encoding, const Estimate& expected);

/// What to say of a model that has no process.
inline constexpr std::string_view no_intervals =
    "this model was saved by an older sobbo and gives no intervals; fit it again to get them";

}  // namespace sobbo::engine
