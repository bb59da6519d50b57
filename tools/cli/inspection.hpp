// What `sobbo inspect` says of each column.
#pragma once

#include "sobbo/io.hpp"

namespace sobbo::cli {

struct ColumnFacts {
  std::string name;
  std::string_view kind;  ///< "number", "category", "unreadable" or "empty"
  std::size_t missing = 0;
  double low = 0;  ///< of a number
  double high = 0;
  std::vector<std::string> levels;  ///< of a category, sorted
  std::string problem;              ///< why it is unreadable
};

std::vector<ColumnFacts> inspect(const Table& table);

}  // namespace sobbo::cli
