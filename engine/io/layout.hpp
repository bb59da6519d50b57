// Which fields of which lines make the table.
#pragma once

#include "engine/io/header.hpp"

namespace sobbo::engine::io {

struct Field {
  size_t index = 0;  ///< in a record
  std::string name;
  bool named = true;
  std::string unit = {};  ///< from a row below the header
  std::vector<std::string> warnings = {};
};

struct Layout {
  Dialect dialect;
  size_t header_line = 0;  ///< 0 if there is none
  size_t first_line = 0;   ///< of the data
  size_t last_line = SIZE_MAX;
  size_t width = 0;  ///< fields in a whole record
  /// The fields of the table proper. A record with nothing there belongs to what stands beside it.
  size_t begin = 0;
  size_t end = 0;
  std::vector<Field> fields = {};
  std::vector<bool> numeric = {};  ///< for each field of a record, by the first rows
  /// The header and the units, which come again where files were joined end to end.
  std::vector<std::vector<std::string>> headings = {};
  std::vector<std::string> notes = {};
  std::vector<std::string> warnings = {};
  std::vector<size_t> in_use = {};  ///< the fields that the user named
};

Layout lay_out(const Header& header, const ReadOptions& options);

}  // namespace sobbo::engine::io
