// The system's converter of encodings: iconv, or on Windows its code pages.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace sobbo::engine::io {

struct Converted {
  std::string text;  ///< up to the first byte that makes no sense, or at least to that line
  bool whole = false;
};

/// Nothing if the system does not know the encoding.
std::optional<Converted> to_utf8(std::string_view bytes, const std::string& encoding);

}  // namespace sobbo::engine::io
