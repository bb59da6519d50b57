// What a benchmark runs on.
#pragma once

#include <cstdio>
#include <string>
#include <vector>

#include "kernels/cpu/isa.hpp"
#include "kernels/gpu/gpu.hpp"

namespace sobbo::bench {

struct Hardware {
  std::size_t threads = 0;  ///< 0 for all usable cores
  std::string isa;          ///< empty for the fastest
  std::string device = "auto";
  std::string route;  ///< empty for all
};

std::size_t thread_count(const Hardware& hardware);
const kernels::cpu::Isa& find_isa(const Hardware& hardware);

/// Whether the CPU is to be timed in its own right. Refuses a route on the CPU.
bool times_cpu(const Hardware& hardware);

/// Calls `use` unless the device is "cpu". If the card fails, says why on `notes`; with the device
/// "cuda" or a route, that is an error.
void with_card(const Hardware& hardware, const std::function<void(const kernels::gpu::Card&)>& use,
               std::FILE* notes = stdout);

struct WorkingRoute {
  kernels::gpu::Route route;
  std::unique_ptr<kernels::Backend> backend;
};

/// The routes asked for that pass their self-test. A wrong result is not worth timing.
std::vector<WorkingRoute> working_routes(const kernels::gpu::Card& card, const Hardware& hardware);

}  // namespace sobbo::bench
