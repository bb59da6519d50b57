// Each route of the GPU beside the CPU.
#pragma once

#include "bench/jobs.hpp"

namespace sobbo::bench {

void time_routes(const kernels::gpu::Card& card, const std::vector<Job>& jobs,
                 kernels::Backend& cpu, const KernelOptions& options);

}  // namespace sobbo::bench
