// Spellings that look the same. All text here is valid UTF-8.
#pragma once

#include <string>
#include <string_view>

namespace sobbo::engine::io {

bool is_ascii(std::string_view text);

/// In normal form C, with no invisible marks and no outer space. Inside, a run of any spaces is one
/// plain space, and a line break is one line feed.
std::string tidy(std::string text);

/// A tidy name, on one line.
std::string tidy_name(std::string_view text);

/// Full-width letters, digits and signs and the apostrophe as ASCII, and each kind of minus as a
/// hyphen.
std::string narrow(std::string text);

/// The same for two tidy texts that differ only in letter case or width.
std::string folded(std::string_view text);

/// What a column's name is matched by.
std::string name_key(std::string_view name);

}  // namespace sobbo::engine::io
