// `sobbo-bench ranking`: what the fast ranking of paths costs in the paper job's loss and answer.
#pragma once

#include "sobbo/options.hpp"

namespace sobbo::bench {

struct RankingOptions {
  Training training = {.preset = Preset::paper};
  std::vector<std::uint64_t> seeds = {10, 11, 12, 13};
};

void study_ranking(const RankingOptions& options);

}  // namespace sobbo::bench
