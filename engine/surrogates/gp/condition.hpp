// Conditioning a process on the runs: exactly (Rasmussen and Williams, algorithm 2.1), or by the
// FITC approximation (Snelson and Ghahramani, 2006).
#pragma once

#include "engine/surrogates/gp/likelihood.hpp"

namespace sobbo::engine::gp {

/// A process with no samples yet, in which every run is an inducing point.
Process exact_process(const Basis& basis, const Dataset& data, std::span<const Replicates> runs);

/// The time grows with the cube of the runs.
Process condition_exactly(const Runtime& runtime, const Basis& basis, const Dataset& data,
                          std::span<const Replicates> runs,
                          std::span<const Hyperparameters> thetas);

/// A few runs are the inducing points, and the time is linear in the runs. Returns a process for
/// all of `parts` together and then, for each part but the last, a process for all the others. If
/// the rows depend on each other, it returns a process for each part by itself.
std::vector<Process> condition_sparsely(const Runtime& runtime, const Basis& basis,
                                        const Dataset& data,
                                        std::span<const std::vector<Replicates>> parts,
                                        const Hyperparameters& theta);

}  // namespace sobbo::engine::gp
