// From a study's records to its tables and plots.
#pragma once

#include "bench/studies/archive.hpp"
#include "bench/studies/plan.hpp"

namespace sobbo::bench {

/// The contents of each file, by its name. The archive must hold all the study's trials.
std::map<std::string, std::string> summarise(const Study& study, const Archive& archive);

}  // namespace sobbo::bench
