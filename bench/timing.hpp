// Times several pieces of work in one run.
#pragma once

#include <functional>
#include <vector>

#include "kernels/cpu/isa.hpp"

namespace sobbo::bench {

struct Timed {
  std::function<void()> run;
  /// For a device that only queues its work: returns when all is done.
  std::function<void()> wait = [] {};
};

/// The median seconds of one run of each. Their samples are interleaved, so a drifting clock speed
/// moves all alike.
std::vector<double> median_seconds(const std::vector<Timed>& work, int repetitions);

struct Peak {
  Timed timed;
  double flops = 0;  ///< of one run
};

/// Independent multiply-adds on registers alone, in short tasks on every thread.
Peak fma_peak(const kernels::cpu::Isa& isa, std::size_t threads);

}  // namespace sobbo::bench
