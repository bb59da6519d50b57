// The subcommands tasks, generate and study.
#pragma once

#include <CLI/CLI.hpp>

namespace sobbo::bench {

void add_study_commands(CLI::App& app);

}  // namespace sobbo::bench
