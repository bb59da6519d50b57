// One sheet's cells as delimited text, with a line for each of its rows.
#pragma once

#include <map>

#include "engine/io/styles.hpp"
#include "sobbo/io.hpp"

namespace sobbo::engine::io {

/// What all the sheets of a workbook refer to.
struct Shared {
  std::vector<std::string> strings;
  std::vector<Style> styles;
  bool counts_from_1904 = false;
  bool stale = false;  ///< it asks for its formulas to be computed on opening
};

struct Sheet {
  std::string name;
  std::string text;  ///< with tabs between the cells
  std::vector<std::string> warnings;
  std::map<std::size_t, std::vector<std::string>> column_warnings;  ///< by field
};

std::vector<std::string> read_strings(Package& package, const std::string& part);

/// It may stop once it has `enough_rows` that are not empty.
Sheet read_cells(Package& package, const std::string& part, const Shared& shared,
                 std::size_t enough_rows);

/// The sheet that the options name, or else the one that has the most expected columns.
Sheet read_sheet(std::string_view bytes, const ReadOptions& options);

}  // namespace sobbo::engine::io
