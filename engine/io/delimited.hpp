// From the bytes of a CSV or TSV file to a table.
#pragma once

#include "sobbo/io.hpp"

namespace sobbo::engine {

TableFile parse_delimited(std::string_view bytes, const ReadOptions& options);

}  // namespace sobbo::engine
