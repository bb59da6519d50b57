// A process's mean over fixed contexts, summed ahead as far as it can be.
#pragma once

#include <memory>

#include "engine/gp/process.hpp"
#include "engine/methods/probe.hpp"
#include "engine/problem/contexts.hpp"
#include "kernels/algebra.hpp"

namespace sobbo::engine::gp {

/// `algebra` and `process` must outlive the result.
std::unique_ptr<Probe> make_probe(kernels::Algebra& algebra, const Process& process,
                                  const Contexts& contexts);

}  // namespace sobbo::engine::gp
