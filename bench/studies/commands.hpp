// The subcommands tasks, generate and study.
#pragma once

#include <CLI/CLI.hpp>

#include "tools/mpi/world.hpp"

namespace sobbo::bench {

void add_study_commands(CLI::App& app, const tools::World& world);

}  // namespace sobbo::bench
