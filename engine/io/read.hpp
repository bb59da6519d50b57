// From the bytes of a file to a table.
#pragma once

#include "sobbo/io.hpp"

namespace sobbo::engine::io {

/// As `read_table`.
TableFile parse_table(std::string bytes, const ReadOptions& options);

}  // namespace sobbo::engine::io
