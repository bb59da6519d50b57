// Three problems of the SimOpt testbed. A run is a simulation, with its own noise.
#pragma once

#include "bench/tasks/truth.hpp"

namespace sobbo::bench {

inline constexpr Range unit_costs{2.5, 7.5};
inline constexpr Range queue_rates{1, 6};
inline constexpr Range arc_means{0.1, 5};

/// The profit of an order quantity, at a unit cost.
std::unique_ptr<Truth> newsvendor(Random& random);
/// The cost of an M/M/1 queue's service rate, at an arrival rate.
std::unique_ptr<Truth> queue(Random& random);
/// The cost of a project with the mean durations of eight tasks, given those of five more.
std::unique_ptr<Truth> activity_network(Random& random);

}  // namespace sobbo::bench
