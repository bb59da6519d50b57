// Users' text in our messages.
#pragma once

#include <span>
#include <string>
#include <string_view>

namespace sobbo::engine {

/// The offset of the first byte that is not valid UTF-8, or npos.
std::size_t invalid_utf8(std::string_view text);

/// For ASCII letters only, whatever the locale.
constexpr char lower_case(char c) {
  return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
}

/// In quotes, and cut short if it is long.
std::string quote(std::string_view text);

/// What to say after "there is no X": the nearest of `names` if one is near, else the first few.
std::string suggest(std::string_view wanted, std::span<const std::string> names);

}  // namespace sobbo::engine
