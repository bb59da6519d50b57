// Several files as one table.
#pragma once

#include "engine/io/body.hpp"

namespace sobbo::engine::io {

/// Appends the rows of file number `file`, counted from 1. A column that only one side has, or that
/// they give in two units, gets a fault.
void join(Body& all, Body more, size_t file);

}  // namespace sobbo::engine::io
