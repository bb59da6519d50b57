// The comments in which simulators write their headers.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sobbo::engine::io {

/// What follows a mark such as "# " or "% ", if the text starts with one.
std::optional<std::string_view> after_comment_mark(std::string_view text);

/// Cuts a line into `count` names that may hold single spaces, such as "w (mm)", if it can.
std::optional<std::vector<std::string>> spaced_names(std::string_view line, std::size_t count);

/// The names in a line such as ("time" "drag"), as Fluent writes its header.
std::optional<std::vector<std::string>> listed_names(std::string_view line);

}  // namespace sobbo::engine::io
