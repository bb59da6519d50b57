// A process's mean over fixed contexts, summed ahead as far as it can be.
#pragma once

#include <memory>

#include "engine/gp/process.hpp"
#include "engine/methods/probe.hpp"
#include "engine/problem/contexts.hpp"

namespace sobbo::engine::gp {

/// `process` must outlive the result.
std::unique_ptr<Probe> make_probe(const Process& process, const Contexts& contexts);

}  // namespace sobbo::engine::gp
