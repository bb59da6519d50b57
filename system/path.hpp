#pragma once

#include <filesystem>
#include <string_view>

namespace sobbo::system {

/// From UTF-8, which a path's own constructor takes for another code page on Windows.
inline std::filesystem::path path_of(std::string_view text) {
  return std::u8string(text.begin(), text.end());
}

}  // namespace sobbo::system
