// A workbook's numbers as they are shown: dates, times and percentages are stored as plain ones.
#pragma once

#include <vector>

#include "engine/io/package.hpp"

namespace sobbo::engine::io {

enum class Style : std::uint8_t { number, percent, date, time, duration };

/// For each index that a cell's `s` attribute can have.
std::vector<Style> read_styles(Package& package, const std::string& part);

/// Text that the reader of delimited text takes for the same value.
std::string show_number(double value, Style style, bool counts_from_1904);

/// A count in an attribute. Anything else is 0.
std::size_t to_count(std::string_view text);

}  // namespace sobbo::engine::io
