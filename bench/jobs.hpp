// The kernels to time, each at the size that the paper's job gives it.
#pragma once

#include "bench/kernels.hpp"
#include "kernels/check/workloads.hpp"

namespace sobbo::bench {

struct Job {
  const kernels::check::Kernel* kernel;
  kernels::check::Case sizes;
  std::string label;  ///< the first two columns of its line in a table
};

std::string label(std::string_view kernel, std::string_view size);

std::vector<Job> chosen_jobs(const KernelOptions& options);

}  // namespace sobbo::bench
