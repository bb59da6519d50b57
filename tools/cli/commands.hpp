// What each command does, through the public API alone.
#pragma once

#include "tools/cli/arguments.hpp"

namespace sobbo::cli {

void execute(const Arguments& arguments);

}  // namespace sobbo::cli
