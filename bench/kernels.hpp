// `sobbo-bench kernels`: each kernel's speed beside the CPU's measured peak, and on a GPU.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace sobbo::bench {

struct KernelOptions {
  std::size_t threads = 0;  ///< 0 for all usable cores
  std::string isa;          ///< empty for the fastest
  std::string device = "auto";
  std::string route;  ///< empty for all
  std::string activation = "silu";
  std::vector<std::size_t> widths = {64, 500};
  std::string only;  ///< a part of the name of the kernels to time
  int repetitions = 15;
};

void time_kernels(const KernelOptions& options);

}  // namespace sobbo::bench
