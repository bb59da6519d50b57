// Times several pieces of work in one run.
#pragma once

#include <functional>
#include <vector>

namespace sobbo::bench {

struct Timed {
  std::function<void()> run;
  /// For a device that only queues its work: returns when all is done.
  std::function<void()> wait = [] {};
};

/// The median seconds of one run of each. Their samples are interleaved, so a drifting clock speed
/// moves all alike.
std::vector<double> median_seconds(const std::vector<Timed>& work, int repetitions);

}  // namespace sobbo::bench
