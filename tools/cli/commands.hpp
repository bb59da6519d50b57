// What each command does, through the public API alone.
#pragma once

#include "tools/cli/arguments.hpp"

namespace sobbo::tools {

void execute(const Arguments& arguments);

}  // namespace sobbo::tools
