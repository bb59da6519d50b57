// Finding the separator and the header.
#pragma once

#include <set>

#include "engine/io/sample.hpp"
#include "sobbo/io.hpp"

namespace sobbo::engine::io {

using Keys = std::set<std::string>;

/// The `name_key` of each expected name that is not blank.
Keys expected_keys(const ReadOptions& options);

struct Header {
  Dialect dialect;
  Sample sample;
  size_t row = 0;      ///< of the sample; with `no_header`, it is the first run
  size_t matches = 0;  ///< its names that were expected
};

/// Refuses a text that has none. `sheet` is as in `Dialect`.
Header find_header(std::string_view text, bool sheet, const ReadOptions& options);

}  // namespace sobbo::engine::io
