// The processes that a launcher such as mpirun started together, or else this one alone.
#pragma once

#include "sobbo/options.hpp"

namespace sobbo::tools {

struct World {
  Team team;
  std::size_t threads = 1;  ///< this process's share of the cores that it may run on
};

/// Enables CUDA, with a card for each rank, and does `work`. An error on any rank stops all, and
/// rank 0 alone hands it to `complain`. Returns the exit status: 0, 2 for bad input, or 1.
int run_in_world(const std::function<void(const World&)>& work,
                 void (*complain)(const char* message));

}  // namespace sobbo::tools
