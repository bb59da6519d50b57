// `sobbo-bench kernels`: each kernel's speed beside the CPU's measured peak, and on a GPU.
#pragma once

#include "bench/hardware.hpp"

namespace sobbo::bench {

struct KernelOptions {
  Hardware hardware;
  std::string activation = "silu";
  std::vector<std::size_t> widths = {64, 500};
  std::string only;  ///< a part of the name of the kernels to time
  int repetitions = 15;
};

void time_kernels(const KernelOptions& options);

}  // namespace sobbo::bench
