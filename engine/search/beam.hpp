// The search over settings that take only some values.
#pragma once

#include "engine/rules/system.hpp"
#include "engine/search/ranking.hpp"

namespace sobbo::engine {

/// The plain values of `inputs`, each of those that the region holds exactly as allowed.
std::vector<double> plain_design(const System& system, const Region& region,
                                 std::span<const double> inputs);

/// Settles the discrete settings one after another. Each of the best designs so far tries the
/// allowed values around its own, or all if they are few, while the unsettled settings descend
/// again. Only values with which the system can still be met are tried. `breadth` is the number of
/// descents for all the choices together.
Ranking settle_choices(Aim& aim, const Stage& stage, const System& system, const Ranking& relaxed,
                       size_t breadth);

}  // namespace sobbo::engine
