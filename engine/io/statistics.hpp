// Telling a row of totals or means by its numbers, where no label gives it away.
#pragma once

#include <span>

#include "engine/io/columns.hpp"

namespace sobbo::engine::io {

/// How many of the last rows hold only statistics of the rows above them.
std::size_t trailing_statistics(std::span<const Reading> columns);

}  // namespace sobbo::engine::io
