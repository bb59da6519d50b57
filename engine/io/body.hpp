// From the rows of one text to its columns.
#pragma once

#include "engine/io/columns.hpp"
#include "engine/io/layout.hpp"

namespace sobbo::engine::io {

struct Body {
  std::vector<Reading> columns;
  std::vector<size_t> lines;
  std::vector<std::string> warnings;  ///< about all its columns
};

/// Refuses a table past the limits.
Body read_body(std::string_view text, const Layout& layout, const ReadOptions& options);

/// Appends the rows of file number `file`, counted from 1. A column that only one side has, or that
/// they give in two units, gets a fault.
void join(Body& all, Body more, size_t file);

}  // namespace sobbo::engine::io
