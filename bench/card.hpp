// Each route of the GPU beside the CPU.
#pragma once

#include "bench/jobs.hpp"

namespace sobbo::bench {

/// Prints a table, or why there is none. With the device "cuda" or a route, that is an error.
void time_routes(const std::vector<Job>& jobs, kernels::Backend& cpu, const KernelOptions& options);

}  // namespace sobbo::bench
