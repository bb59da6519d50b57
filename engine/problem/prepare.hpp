// From a table and its columns' roles to a data set.
#pragma once

#include "engine/problem/dataset.hpp"
#include "engine/problem/encoding.hpp"
#include "sobbo/table.hpp"

namespace sobbo::engine {

struct Prepared {
  Encoding encoding;
  Dataset data;
  std::vector<std::string> warnings;
};

/// Refuses whatever in the table or the roles would make a fit meaningless.
Prepared prepare(const Table& table, const Problem& problem);

}  // namespace sobbo::engine
