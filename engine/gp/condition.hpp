// From kernels and runs to a fitted process.
#pragma once

#include "engine/gp/process.hpp"
#include "engine/gp/runs.hpp"
#include "engine/support/runtime.hpp"

namespace sobbo::engine::gp {

/// A process with no members yet, in which every run is an anchor.
Process anchored_at(const Basis& basis, const Dataset& data, std::span<const Run> runs);

/// Every run is an anchor. The time grows with the cube of their number.
Process condition_exactly(const Runtime& runtime, const Basis& basis, const Dataset& data,
                          std::span<const Run> runs, std::span<const Kernel> kernels);

/// A few of the runs stand in for all, and the time grows with their number. Returns a process for
/// all of `parts` together and then, for each part but the last, a process for all the others.
std::vector<Process> condition_sparsely(const Runtime& runtime, const Basis& basis,
                                        const Dataset& data,
                                        std::span<const std::vector<Run>> parts,
                                        const Kernel& kernel);

}  // namespace sobbo::engine::gp
