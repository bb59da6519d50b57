// What `sobbo inspect` says of each column.
#pragma once

#include "sobbo/io.hpp"

namespace sobbo::tools {

struct ColumnFacts {
  std::string name;
  std::string_view kind;  ///< "number", "category", "unreadable" or "empty"
  bool used = true;
  std::vector<std::size_t> missing;  ///< rows, those with a placeholder included
  double low = 0;                    ///< of a number
  double high = 0;
  std::vector<double> placeholders;
  std::string form;
  std::vector<std::string> levels;  ///< of a category, sorted
  std::string problem;              ///< why it is unreadable
};

struct Inspection {
  std::vector<ColumnFacts> columns;
  std::size_t complete_rows = 0;  ///< with no cell missing in a column that is used
  std::vector<std::string> warnings;
};

/// If `problem` gives no column a role, all are used but the empty ones.
Inspection inspect(const TableFile& file, const Problem& problem);

}  // namespace sobbo::tools
