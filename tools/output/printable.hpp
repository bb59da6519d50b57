// Users' text, made safe to show.
#pragma once

#include <string>
#include <string_view>

namespace sobbo::tools {

/// Users' text with its control characters spelt out, so that a terminal shows them and obeys none.
std::string printable(std::string_view text);

/// The columns that printable text takes on a terminal.
std::size_t display_width(std::string_view text);

/// Printable text in at most `width` columns, with its middle left out.
std::string abridged(std::string_view text, std::size_t width);

}  // namespace sobbo::tools
