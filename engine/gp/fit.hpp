// Fitting a Gaussian process, and testing it on held-out rows.
#pragma once

#include "engine/gp/process.hpp"
#include "engine/methods/folds.hpp"
#include "engine/problem/encoding.hpp"
#include "engine/support/runtime.hpp"

namespace sobbo::engine::gp {

/// With more distinct runs than this, a few of them stand in for all.
inline constexpr size_t most_exact_runs = 2048;

struct Fitted {
  Process process;
  /// For the folds' scored rows in order: a forecast made without that fold, and its variance.
  std::vector<double> forecasts;
  std::vector<double> variances;
};

/// It calls `meanwhile`, unless that is empty, and does its own work on the threads left idle.
Fitted fit_process(const Runtime& runtime, const Encoding& encoding, const Dataset& data,
                   std::span<const Fold> folds, std::uint64_t seed, const Team& team = {},
                   const std::function<void()>& meanwhile = {});

}  // namespace sobbo::engine::gp
