// A task's limits and target, as the search takes them.
#pragma once

#include "engine/advice/inquiry.hpp"
#include "engine/search/aim.hpp"

namespace sobbo::engine {

std::vector<Requirement> requirements_of(Inquiry& inquiry, const Task& task);

/// That the true mean, of which `mean` is the estimate, obeys the limit.
double chance_of(const OutcomeLimit& limit, const Estimate& mean, double flattered_by);

}  // namespace sobbo::engine
