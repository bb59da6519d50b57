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
Body read_body(std::string_view text, Layout layout, const ReadOptions& options);

}  // namespace sobbo::engine::io
