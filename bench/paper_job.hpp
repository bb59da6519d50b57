// `sobbo-bench paper-job`: the time and memory of training with the paper's settings.
#pragma once

#include "bench/hardware.hpp"
#include "sobbo/options.hpp"

namespace sobbo::bench {

struct PaperJobOptions {
  Hardware hardware;
  Method method = Method::dgi;
  Training training = {.preset = Preset::paper};
  std::size_t fits = 1;  ///< networks trained side by side
  std::uint64_t seed = 0;
  bool json = false;
};

void time_paper_job(const PaperJobOptions& options);

}  // namespace sobbo::bench
