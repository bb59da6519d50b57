// Choosing a sheet of an xlsx workbook.
#pragma once

#include "engine/io/sheet.hpp"
#include "sobbo/io.hpp"

namespace sobbo::engine::io {

/// The sheet that the options name, or else the one that has the most expected columns.
Sheet read_sheet(std::string_view bytes, const ReadOptions& options);

}  // namespace sobbo::engine::io
